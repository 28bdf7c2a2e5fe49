import { strToU8, zipSync } from "fflate";
import { openFile } from "../../importer/files/read.ts";
import { KINDS } from "../../importer/kinds/index.ts";
import { fileOf } from "./command.ts";

export async function readPath(kind, path, options) {
  const file = await openFile(path, KINDS.get(kind), { assumedCurrency: "USD", ...options });
  const read = { rows: [], rejected: [] };
  for await (const { rows, rejected } of file.batches) {
    read.rows.push(...rows.map(({ row, value }) => ({ row, ...value })));
    read.rejected.push(...rejected);
  }
  return { ...read, notices: file.notices() };
}

export const readAs = async (kind, contents, options) => readPath(kind, await fileOf(contents), options);

const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

/**
 * An xlsx file as Excel writes it, with shared strings and without empty cells. A cell given as `{ padded }` is a
 * number with the format 00000.
 */
export function workbook(sheets, { date1904 = false, parts } = {}) {
  const strings = [];
  const cell = (value, place) => {
    if (value === null) return "";
    if (typeof value === "string") return `<c r="${place}" t="s"><v>${strings.push(value) - 1}</v></c>`;
    return value.padded
      ? `<c r="${place}" s="1"><v>${value.padded}</v></c>`
      : `<c r="${place}"><v>${value.toPrecision(17)}</v></c>`;
  };
  const sheet = (rows) =>
    `<worksheet><sheetData>${rows.map((row, y) => `<row>${row.map((value, x) => cell(value, String.fromCharCode(65 + x) + (y + 1))).join("")}</row>`).join("")}</sheetData></worksheet>`;
  const files = {
    ...Object.fromEntries(sheets.map((rows, index) => [`xl/worksheets/sheet${index}.xml`, sheet(rows)])),
    "xl/workbook.xml": `<workbook xmlns:r="r"><workbookPr date1904="${date1904}"/><sheets>${sheets.map((_, index) => `<sheet name="${index}" r:id="rId${index}"/>`).join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${sheets.map((_, index) => `<Relationship Id="rId${index}" Target="worksheets/sheet${index}.xml"/>`).join("")}</Relationships>`,
    "xl/styles.xml": `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="00000"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs></styleSheet>`,
    "xl/sharedStrings.xml": `<sst>${strings.map((text) => `<si><r><t>${escaped(text.slice(0, 1))}</t></r><r><t>${escaped(text.slice(1))}</t></r><rPh><t>x</t></rPh></si>`).join("")}</sst>`,
    ...parts,
  };
  return zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, strToU8(text)])));
}

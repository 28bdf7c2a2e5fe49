// Streams an xlsx workbook, which is a zip archive of XML files ("parts"). The xlsx readers on npm are not used,
// because they hold a whole sheet in memory, or do not say which cells were numbers.
import type { Readable } from "node:stream";
import { promisify } from "node:util";
import yauzl from "yauzl";
import { messageOf, OperatorError } from "../../../platform/errors/operator-error.ts";
import { checkUnpackedSize, type Source } from "../bytes.ts";
import { type Cell, isFilled, type Reading } from "./format.ts";
import { type XmlListener, xmlItems } from "./xml.ts";

const MAX_SHARED_CHARACTERS = 200_000_000;
const MAX_COLUMNS = 16_384;
const MAX_PARTS = 10_000;

/** One reading for each visible sheet, in the order of the tabs. */
export async function workbookReadings(source: Source): Promise<Reading[]> {
  const list = async <Item>(part: string, listener: XmlListener<Item>): Promise<Item[]> => {
    const all: Item[] = [];
    for await (const items of xmlItems(readPart(source, part), listener)) for (const item of items) all.push(item);
    return all;
  };
  const attributesIn = async (part: string): Promise<Record<string, string>[]> => {
    const all: Record<string, string>[] = [];
    await list(part, {
      opened: (path, attributes) => all.push({ ...attributes, path: path.slice(-2).join("/") }),
      closed: () => undefined,
    });
    return all;
  };
  const optional = <Item>(items: Promise<Item[]>): Promise<Item[]> =>
    items.catch((error: unknown) => (error instanceof MissingPart ? [] : Promise.reject(error)));

  const book = await attributesIn("xl/workbook.xml");
  const links = await attributesIn("xl/_rels/workbook.xml.rels");
  const shared = await optional(list("xl/sharedStrings.xml", sharedStrings()));
  const widths = paddedWidths(await optional(attributesIn("xl/styles.xml")));
  const epoch = book.some(({ date1904 }) => date1904 === "1" || date1904 === "true") ? "1904-01-01" : "1899-12-30";

  return book
    .filter(({ path, state = "visible" }) => path === "sheets/sheet" && state === "visible")
    .map((sheet) => {
      const target =
        links.find(({ Id }) => Object.entries(sheet).some(([name, value]) => name.endsWith(":id") && value === Id))
          ?.Target ?? "";
      return {
        epoch,
        records: () =>
          xmlItems(
            readPart(source, target.startsWith("/") ? target.slice(1) : `xl/${target}`),
            sheetRows(shared, widths),
          ),
      };
    });
}

class MissingPart extends OperatorError {}

/** Streams the text of one file in the archive. */
async function* readPart(source: Source, name: string): AsyncGenerator<string> {
  let zip: yauzl.ZipFile | undefined;
  try {
    const opened = await promisify<string, yauzl.Options, yauzl.ZipFile>(yauzl.open)(source.path, {
      lazyEntries: true,
      autoClose: false,
    });
    zip = opened;
    if (zip.entryCount > MAX_PARTS) throw new OperatorError(`The workbook has over ${MAX_PARTS} parts.`);
    const entry = await new Promise<yauzl.Entry>((resolve, reject) => {
      opened.on("entry", (next: yauzl.Entry) => (next.fileName === name ? resolve(next) : opened.readEntry()));
      opened
        .on("end", () =>
          reject(new MissingPart("The file is a zip archive, and no xlsx workbook. Unpack it, or save it as xlsx.")),
        )
        .on("error", reject)
        .readEntry();
    });
    // The library fails if an entry is larger than it declares, so checking the declared size is enough.
    checkUnpackedSize(entry.compressedSize, entry.uncompressedSize);
    let read = 0;
    const stream = await promisify<yauzl.Entry, Readable>(opened.openReadStream.bind(opened))(entry);
    for await (const text of stream.setEncoding("utf8")) {
      read += (text as string).length;
      source.progress = read / entry.uncompressedSize;
      yield text as string;
    }
  } catch (error) {
    throw error instanceof OperatorError
      ? error
      : new OperatorError(`The workbook is damaged or cut off: ${messageOf(error)}`);
  } finally {
    zip?.close();
  }
}

/** Text is in `t` elements. Those inside `rPh` hold the pronunciation of Japanese text, and are skipped. */
const isText = (path: readonly string[]): boolean => path.at(-1) === "t" && path.at(-2) !== "rPh";
const unescaped = (text: string): string =>
  text.replace(/_x([\dA-F]{4})_/g, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));

/** Reads the workbook's table of strings. Cells refer to these strings by index. */
function sharedStrings(): XmlListener<string> {
  let runs = "";
  let size = 0;
  return {
    opened(path) {
      if (path.at(-1) === "si") runs = "";
    },
    closed(path, text) {
      if (isText(path)) runs += text;
      if (path.at(-1) !== "si") return undefined;
      size += runs.length + 16;
      if (size > MAX_SHARED_CHARACTERS) throw new OperatorError("The workbook has too much text. Save it as CSV.");
      // Copy the string. A slice of the parser's chunk would keep the whole chunk in memory.
      return Buffer.from(unescaped(runs)).toString();
    },
  };
}

/**
 * For each cell style, the width of its zero-padded number format, or 0. Sheets use a format such as `00000` to show a
 * postcode's leading zero.
 */
function paddedWidths(styles: readonly Record<string, string>[]): number[] {
  const formats = new Map(
    styles.map(({ path, numFmtId, formatCode = "" }) => [
      path === "numFmts/numFmt" && numFmtId,
      /^00+$/.test(formatCode) ? formatCode.length : 0,
    ]),
  );
  return styles.filter(({ path }) => path === "cellXfs/xf").map(({ numFmtId }) => formats.get(numFmtId) ?? 0);
}

function sheetRows(shared: readonly string[], widths: readonly number[]): XmlListener<Cell[]> {
  let row: Cell[] = [];
  // The attributes of the current cell: `t` is its type, `s` its style, and `r` its address, such as B7.
  let cell: Record<string, string> = {};
  let value = "";

  function contents(): Cell {
    if (cell.t === "s") return shared[Number(value)] ?? "";
    if ((cell.t ?? "n") !== "n" || value === "") return unescaped(value);
    const width = widths[Number(cell.s)];
    // A spreadsheet shows 15 significant digits. Any further digits are floating-point error.
    return width && /^\d+$/.test(value) && value.length < width
      ? value.padStart(width, "0")
      : Number(Number(value).toPrecision(15));
  }

  return {
    opened(path, attributes) {
      if (path.at(-1) === "row") row = [];
      if (path.at(-1) === "c") {
        cell = attributes;
        value = "";
      }
    },
    closed(path, text) {
      const name = path.at(-1);
      if (name === "v" || isText(path)) value += text;
      if (name === "c") {
        const column = columnNumberOf(cell.r);
        if (Math.max(column, row.length) > MAX_COLUMNS)
          throw new OperatorError(`A row has over ${MAX_COLUMNS} columns.`);
        while (row.length < column - 1) row.push("");
        row.push(contents());
      }
      return name === "row" && isFilled(row) ? row : undefined;
    },
  };
}

/** The column of a cell address, counting from 1: `B7` gives 2. Zero if the cell has no address. */
function columnNumberOf(address = ""): number {
  return [...address.replace(/\d+/, "")].reduce((before, letter) => 26 * before + letter.charCodeAt(0) - 64, 0);
}

import { productInput } from "../../platform/catalogue/product-input.ts";
import { Refusal } from "../../platform/errors/refusal.ts";
import { parseInput } from "../../platform/input/parse.ts";
import type { Money } from "../../platform/money/money.ts";
import { readBarcode } from "../files/barcodes.ts";
import { readTextFile } from "../files/decode.ts";
import { type DecimalMark, decimalMarkOf, readPrice } from "../files/prices.ts";
import { RowProblem } from "../files/row-problem.ts";
import { readTable, type TableRow } from "../files/table.ts";

export const PRODUCT_HEADERS = {
  barcode: ["barcode", "gtin", "ean", "upc", "ean13", "gtin13", "gtin14", "upca", "ean code", "upc code", "code"],
  name: ["name", "product name", "title", "item name", "product", "item", "description"],
  brand: ["brand", "brand name", "brands", "manufacturer", "vendor"],
  category: ["category", "product category", "product type", "department"],
  price: ["price", "unit price", "retail price", "list price", "shelf price"],
  currency: ["currency", "currency code"],
} as const;

export type ProductField = keyof typeof PRODUCT_HEADERS;

export interface ReadOptions {
  map: Partial<Record<ProductField, string>>;
  decimal?: DecimalMark;
  currency?: string;
  /** For prices that name no currency, when `currency` is not given. */
  assumedCurrency?: string;
}

export interface ProductRow {
  row: number;
  gtin: string;
  name: string;
  brand: string | null;
  category: string | null;
  price: Money | null;
}

export interface ProductFile {
  rows: ProductRow[];
  rejected: { row: number; code: string; message: string }[];
  /** What was assumed or mended. */
  notices: string[];
}

export async function readProducts(path: string, options: ReadOptions): Promise<ProductFile> {
  const { text, notices } = await readTextFile(path);
  const table = readTable<ProductField>(text, {
    headers: PRODUCT_HEADERS,
    required: ["barcode", "name"],
    map: options.map,
  });
  const mark = options.decimal ?? decimalMarkOf(table.rows.map(({ cells }) => cells.price.normalize("NFKC")));
  const firstRowOf = new Map<string, number>();
  const padded: number[] = [];

  function readRow({ row, cells, overlong }: TableRow<ProductField>): ProductRow {
    if (overlong)
      throw new RowProblem(
        "TOO_MANY_CELLS",
        "The row has more cells than the header. Is a separator in a value unquoted?",
      );
    const { gtin, lostZeros } = readBarcode(cells.barcode.normalize("NFKC"));
    const format = { mark, stated: cells.currency.toUpperCase() || options.currency, assumed: options.assumedCurrency };
    const price = cells.price ? readPrice(cells.price.normalize("NFKC"), format) : null;
    const given = {
      barcode: gtin,
      name: words(cells.name),
      brand: words(cells.brand),
      category: words(cells.category),
      price,
    };
    const { name, brand, category } = parseInput(productInput, given);

    const first = firstRowOf.get(gtin);
    if (first) throw new RowProblem("DUPLICATE_BARCODE", `Rows ${first} and ${row} both have the barcode ${gtin}.`);
    firstRowOf.set(gtin, row);
    if (lostZeros) padded.push(row);
    return { row, gtin, name, brand, category, price };
  }

  const file: ProductFile = { rows: [], rejected: [], notices };
  for (const row of table.rows) {
    try {
      file.rows.push(readRow(row));
    } catch (error) {
      if (!(error instanceof RowProblem || error instanceof Refusal)) throw error;
      file.rejected.push({ row: row.row, code: error.code, message: error.message });
    }
  }

  for (const field of table.missing.filter((name) => name !== "currency")) {
    notices.push(`No column looks like the ${field}. If there is one, name it with --map ${field}=HEADER.`);
  }
  if (padded.length > 0)
    notices.push(`Leading zeros were restored in ${padded.length} barcodes, the first in row ${padded[0]}.`);
  return file;
}

/** A name on one line. */
function words(cell: string): string {
  const text = cell.replace(/\s+/g, " ");
  if (/\p{Cc}/u.test(text))
    throw new RowProblem("CONTROL_CHARACTER", `${JSON.stringify(text)} has a control character.`);
  return text;
}

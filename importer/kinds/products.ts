// Imports and exports products. Besides plain tables, it reads Shopify exports and Open Food Facts dumps.
import { allPages, eachNode, send } from "../../client/send.ts";
import { productRow } from "../../domain/imports/rows.ts";
import { type Money, toDecimal } from "../../domain/money/money.ts";
import { ArticlesExport, CategoriesExport, ProductsExport, ProductsImport } from "../../generated/operations/tools.ts";
import { parseInput } from "../../platform/input/parse.ts";
import { readPrice, unambiguous } from "../files/amounts.ts";
import type { Cell } from "../files/formats/format.ts";
import { normaliseHeader } from "../files/header.ts";
import { RowProblem } from "../files/row-problem.ts";
import { isBlank, readId, readText } from "../files/values.ts";
import { defineKind, type EveryField, HEADERS } from "./kind.ts";

/** An export writes this for a product that has no barcode. An empty cell could mean that the barcode was lost. */
const NO_BARCODE = "none";

export interface ProductRow {
  gtin: string | null;
  name: string;
  brand: string | null;
  category: string | null;
  price: Money | null;
  sku?: string;
  /** Shopify's options, such as `Blue / XL`. They are appended to the product's name. */
  variant?: string;
  /** Further barcodes in the same row. Each is stored as a separate product with the same details. */
  otherGtins?: string[];
}

type Described = Record<"name" | "brand" | "category", Cell>;

export const PRODUCTS = defineKind({
  headers: {
    barcode: [...HEADERS.barcode, "code"],
    name: [
      "name",
      "product name",
      "title",
      "item name",
      "product title",
      "g:title",
      "product",
      "item",
      "product description",
      "item description",
      "description",
    ],
    brand: ["brand", "brand name", "brands", "manufacturer", "vendor", "g:brand"],
    category: [
      "category",
      "product category",
      "product type",
      "type",
      "main category en",
      "main category",
      "google product category",
      "categories",
      "department",
    ],
    price: [
      "price",
      "variant price",
      "unit price",
      "retail price",
      "list price",
      "shelf price",
      "selling price",
      "price amount",
      "price value",
      "g:price",
    ],
    currency: HEADERS.currency,
    sku: [...HEADERS.sku, "id"],
  },
  required: [["barcode", "sku"]],
  expected: ["name", "brand", "category", "price"],
  numbers: ["price"],

  reader(file) {
    const { table, options } = file;
    const header = table.header.map(normaliseHeader);
    const columnOf = (...names: string[]): number => header.findIndex((name) => names.includes(name));
    table.require(
      options.allowNoBarcode ? [] : ["barcode", "name"],
      table.columns.barcode ? "" : " For products that have only a SKU, give --allow-no-barcode.",
    );
    const shopify = {
      handle: columnOf("handle", "urlhandle"),
      type: columnOf("type"),
      options: [1, 2, 3].map((number) => columnOf(`option${number}value`)),
    };
    const isOpenFoodFacts = columnOf("code") >= 0 && normaliseHeader(table.columns.brand ?? "") === "brands";
    const parents = new Map<Cell, Described>();

    return ({ row, cells, record }): ProductRow | null => {
      let described: Described = cells;
      const variant = shopify.options
        .map((position) => readText(record[position] ?? "").trim())
        .filter((value) => value && value !== "Default Title")
        .join(" / ");
      const handle = record[shopify.handle];
      if (handle) {
        // In a Shopify export, only a product's first row has its name, brand and category. A later row without variant
        // data only adds an image, and is skipped.
        if (cells.name !== "")
          parents.set(handle, {
            name: cells.name,
            brand: cells.brand,
            category: cells.category || (record[shopify.type] ?? ""),
          });
        else if (!variant && [cells.barcode, cells.sku, cells.price].every(isBlank)) return null;
        described = parents.get(handle) ?? cells;
      }
      if (isOpenFoodFacts)
        described = {
          name: cells.name || (record[columnOf("genericname")] ?? ""),
          brand: String(cells.brand).split(",")[0] ?? "",
          category: narrowestCategory(cells.category),
        };

      const sku = skuIn(cells.sku, isBlank(cells.barcode));
      const hasNoBarcode = cells.barcode === NO_BARCODE || (options.allowNoBarcode && isBlank(cells.barcode));
      const codes = handle ? shopifyBarcodesIn(cells.barcode) : [cells.barcode];
      const [gtin = null, ...otherGtins] = hasNoBarcode
        ? []
        : new Set(codes.filter((code, index) => index === 0 || code !== "").map((code) => file.barcode(code, row)));
      if (!gtin && !sku) throw new RowProblem("BARCODE_MISSING", "The row has neither a barcode nor a SKU.");
      const { name, brand, category, price } = parseInput(productRow, {
        sku,
        name: readText(described.name) || (gtin ? "" : sku),
        brand: isBlank(described.brand) ? null : readText(described.brand),
        category: isBlank(described.category) ? null : readText(described.category),
        price: isBlank(cells.price) ? null : readPrice(cells.price, file.amountFormat("price", cells.currency)),
      } satisfies EveryField<typeof productRow, "barcode">);
      for (const code of gtin ? [gtin, ...otherGtins] : [])
        file.requireUnique(Number(code), row, `the barcode ${code}`, "DUPLICATE_BARCODE");
      if (!gtin) file.requireUnique(`${sku}`, row, `the SKU ${sku}`);
      return {
        gtin,
        name,
        brand,
        category,
        price,
        ...(sku && { sku }),
        ...(variant && { variant }),
        ...(otherGtins.length > 0 && { otherGtins }),
      };
    };
  },

  mutation: ProductsImport,
  inputsOf: ({ gtin, otherGtins = [], variant, name, ...rest }) =>
    [gtin, ...otherGtins].map((barcode) => ({ ...rest, barcode, name: variant ? `${name} (${variant})` : name })),

  async *exported(endpoint) {
    const categories = await allPages(async (after) => (await send(endpoint, CategoriesExport, { after })).categories);
    const names = new Map(categories.map(({ handle, name }) => [handle, name]));
    const pathOf = (category?: { handle: string } | null): string | undefined =>
      category?.handle
        .split("/")
        .map((_, depth, steps) => names.get(steps.slice(0, depth + 1).join("/")))
        .join(" > ");
    yield ["barcode", "sku", "name", "brand", "category", "price", "currency"];
    const products = eachNode(async (after) => (await send(endpoint, ProductsExport, { after })).products);
    for await (const { gtin, sku, name, brand, category, price } of products) {
      yield [gtin, sku, name, brand?.name, pathOf(category), price && unambiguous(toDecimal(price)), price?.currency];
    }
    const articles = eachNode(async (after) => (await send(endpoint, ArticlesExport, { after })).articles);
    for await (const { sku, name, brand, category, price } of articles) {
      yield [
        NO_BARCODE,
        sku,
        name,
        brand?.name,
        pathOf(category),
        price && unambiguous(toDecimal(price)),
        price?.currency,
      ];
    }
  },
});

/** A Shopify cell may list several barcodes, each with an optional label such as `ean:`. */
function shopifyBarcodesIn(cell: Cell): Cell[] {
  if (typeof cell !== "string") return [cell];
  return cell.split(/\s*(?:[;|]|,(?=\s*\D*\d{8}))\s*/).map((code) => code.replace(/^'?[a-z]+:\s*/i, ""));
}

/** A SKU that a spreadsheet has damaged rejects the row only if the SKU is needed. Otherwise it is left out. */
function skuIn(cell: Cell, isNeeded: boolean): string | null {
  try {
    return readId(cell);
  } catch (error) {
    if (isNeeded) throw error;
    return null;
  }
}

/** Open Food Facts lists categories from broad to narrow, as tags like `en:canned-foods`. This takes the last. */
function narrowestCategory(categories: Cell): string {
  const last = String(categories).split(",").at(-1)?.trim() ?? "";
  return /^[a-z]{2}:/.test(last) ? last.charAt(3).toUpperCase() + last.slice(4).replaceAll("-", " ") : last;
}

// Imports and exports stores, and each store's own prices and stock.
import { allPages, eachNode, send } from "../../client/send.ts";
import { priceRow, storeRow } from "../../domain/imports/rows.ts";
import { toDecimal } from "../../domain/money/money.ts";
import { PricesExport, PricesImport, StoresExport, StoresImport } from "../../generated/operations/tools.ts";
import { parseInput } from "../../platform/input/parse.ts";
import { readNumber, readPrice, unambiguous } from "../files/amounts.ts";
import type { Cell } from "../files/formats/format.ts";
import type { FileContext } from "../files/read.ts";
import { isBlank, readId, readText } from "../files/values.ts";
import { defineKind, type EveryField, HEADERS } from "./kind.ts";

function numberIn<Field extends string>(
  file: FileContext<Field>,
  cells: Record<Field, Cell>,
  field: Field,
): number | null {
  return isBlank(cells[field]) ? null : Number(readNumber(cells[field], file.markOf(field), field));
}

export const STORES = defineKind({
  headers: {
    name: ["name", "store name", "branch name", "store", "branch", "shop"],
    code: ["code", "store code", "store id", "store number", "branch code", "id", "number"],
    region: ["region", "area", "district", "state"],
    postcode: HEADERS.postcode,
    time_zone: ["time zone", "tz"],
    currency: HEADERS.currency,
    latitude: ["latitude", "lat"],
    longitude: ["longitude", "lon", "lng", "long"],
    radius: ["radius", "radius meters", "radius metres"],
  },
  required: [["name"], ["region"], ["postcode"]],
  numbers: ["latitude", "longitude", "radius"],

  reader:
    (file) =>
    ({ row, cells }) => {
      const latitude = numberIn(file, cells, "latitude");
      const longitude = numberIn(file, cells, "longitude");
      const radiusMeters = numberIn(file, cells, "radius");
      const store = parseInput(storeRow, {
        code: readId(cells.code),
        name: readText(cells.name),
        region: readText(cells.region),
        postcode: readId(cells.postcode) ?? "",
        timeZone: readText(cells.time_zone) || (file.options.timeZone ?? ""),
        currency: readText(cells.currency) || (file.options.currency ?? file.options.assumedCurrency ?? ""),
        area: (latitude ?? longitude) === null ? null : { latitude, longitude, radiusMeters: radiusMeters ?? 150 },
      } satisfies EveryField<typeof storeRow>);
      file.requireUnique(`name ${store.name.toLowerCase()}`, row, `the name ${store.name}`);
      if (store.code) file.requireUnique(`code ${store.code}`, row, `the code ${store.code}`);
      return store;
    },

  mutation: StoresImport,
  inputsOf: (row) => [row],

  async *exported(endpoint) {
    yield ["code", "name", "region", "postcode", "time_zone", "currency", "latitude", "longitude", "radius"];
    const stores = eachNode(async (after) => (await send(endpoint, StoresExport, { after })).stores);
    for await (const { code, name, region, postcode, timeZone, currency, area } of stores) {
      const place = [area?.latitude, area?.longitude].map((degrees) =>
        degrees === undefined ? null : { figure: unambiguous(String(degrees)) },
      );
      yield [code, name, region, postcode, timeZone, currency, ...place, area?.radiusMeters];
    }
  },
});

export const PRICES = defineKind({
  headers: {
    store: HEADERS.store,
    barcode: HEADERS.barcode,
    sku: HEADERS.sku,
    price: ["price", "store price", "shelf price", "retail price", "unit price", "selling price"],
    currency: HEADERS.currency,
    stock: ["stock", "quantity", "qty", "on hand", "inventory", "in stock", "stock level", "available"],
    overstock_above: ["overstock above", "max stock", "maximum stock"],
  },
  required: [["store"], ["barcode", "sku"], ["price", "stock"]],
  numbers: ["price", "stock", "overstock_above"],

  reader:
    (file) =>
    ({ row, cells }) => {
      const entry = parseInput(priceRow, {
        store: file.requiredId(cells.store, "store"),
        ...(isBlank(cells.barcode)
          ? { sku: file.requiredId(cells.sku, "barcode or SKU") }
          : { barcode: file.barcode(cells.barcode, row) }),
        price: isBlank(cells.price) ? null : readPrice(cells.price, file.amountFormat("price", cells.currency)),
        stock: numberIn(file, cells, "stock"),
        overstockAbove: numberIn(file, cells, "overstock_above"),
      } satisfies EveryField<typeof priceRow, "barcode" | "sku">);
      const product = entry.barcode ?? entry.sku;
      file.requireUnique(`${product} ${entry.store.toLowerCase()}`, row, `${product} in ${entry.store}`);
      return entry;
    },

  mutation: PricesImport,
  inputsOf: (row) => [row],

  async *exported(endpoint) {
    yield ["store", "barcode", "price", "currency", "stock", "overstock_above"];
    const stores = await allPages(async (after) => (await send(endpoint, StoresExport, { after })).stores);
    for (const { id: storeId, code, name } of stores) {
      const entries = eachNode(async (after) => (await send(endpoint, PricesExport, { storeId, after })).shelfEntries);
      for await (const { gtin, price, stock, overstockAbove } of entries) {
        yield [code ?? name, gtin, price && unambiguous(toDecimal(price)), price?.currency, stock, overstockAbove];
      }
    }
  },
});

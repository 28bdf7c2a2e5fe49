import { eachNode, send } from "../../client/send.ts";
import { purchaseRow } from "../../domain/imports/rows.ts";
import { decimalsOf, times, toDecimal } from "../../domain/money/money.ts";
import { PurchasesExport, PurchasesImport } from "../../generated/operations/tools.ts";
import { parseInput } from "../../platform/input/parse.ts";
import { readAmount, readNumber, unambiguous } from "../files/amounts.ts";
import { readDateTime } from "../files/dates.ts";
import { RowProblem } from "../files/row-problem.ts";
import { isBlank, readId } from "../files/values.ts";
import { defineKind, type EveryField, HEADERS } from "./kind.ts";

/**
 * A unit price may have more decimals than its currency. So a line is computed with this many extra decimal places, and
 * rounded at the end.
 */
const EXTRA_PLACES = 4;

export const PURCHASES = defineKind({
  headers: {
    customer: [...HEADERS.customer, "member id", "user id"],
    receipt: [
      "receipt",
      "receipt id",
      "receipt number",
      "receipt no",
      "basket id",
      "basket",
      "transaction id",
      "invoice no",
      "invoice",
      "invoice number",
      "order id",
      "order number",
      "order",
    ],
    time: [
      "transaction timestamp",
      "timestamp",
      "date time",
      "date",
      "invoice date",
      "order date",
      "transaction date",
      "purchase date",
      "purchased at",
      "created at",
      "time",
    ],
    time_of_day: ["time of day", "time"],
    store: HEADERS.store,
    barcode: HEADERS.barcode,
    sku: [...HEADERS.sku, "item", "product"],
    quantity: ["quantity", "qty", "units", "number of items", "number of cds"],
    unit_price: ["unit price", "price", "item price", "price each"],
    amount: [
      "amount",
      "line total",
      "line amount",
      "sales value",
      "dollar value",
      "net amount",
      "sales",
      "revenue",
      "total",
    ],
    currency: HEADERS.currency,
  },
  required: [["time"], ["amount", "unit_price"]],
  expected: ["customer", "quantity"],
  numbers: ["quantity", "unit_price", "amount"],
  dates: ["time"],

  reader(file) {
    const timeFormat = file.timeFormat("time");
    return ({ row, cells }) => {
      const { day, at } = readDateTime(cells.time, cells.time_of_day, timeFormat);
      if (cells.quantity === "" && file.table.columns.quantity && isBlank(cells.amount))
        throw new RowProblem("NUMBER_MALFORMED", "The row has no quantity.");
      const quantity = cells.quantity === "" ? "1" : readNumber(cells.quantity, file.markOf("quantity"), "quantity");
      const field = isBlank(cells.amount) && file.table.columns.unit_price ? "unit_price" : "amount";
      const { decimal, currency } = readAmount(cells[field], file.amountFormat(field, cells.currency));
      const preciseAmount = times(10 ** (decimalsOf(currency) + EXTRA_PLACES), decimal);
      const minor = times(
        field === "amount" ? preciseAmount : times(preciseAmount, quantity),
        `0.${"1".padStart(EXTRA_PLACES, "0")}`,
      );
      // Tills mark a return with a negative quantity, a negative amount, or both.
      const sign = quantity.startsWith("-") || decimal.startsWith("-") ? -1 : 1;
      const line = parseInput(purchaseRow, {
        customer: readId(cells.customer),
        receipt: readId(cells.receipt),
        store: readId(cells.store),
        at,
        sku: readId(cells.sku),
        barcode: isBlank(cells.barcode) ? null : file.barcode(cells.barcode, row),
        // `|| 0` turns -0 into 0.
        quantity: sign * Math.abs(Number(quantity)) || 0,
        amount: { minor: sign * Math.abs(minor) || 0, currency },
      } satisfies EveryField<typeof purchaseRow>);
      return { ...line, at: at.toISOString(), day };
    };
  },

  mutation: PurchasesImport,
  inputsOf: ({ day: _, ...line }) => [line],

  async *exported(endpoint) {
    yield ["customer", "receipt", "store", "time", "barcode", "sku", "quantity", "amount", "currency"];
    const lines = eachNode(async (after) => (await send(endpoint, PurchasesExport, { after })).purchaseLines);
    for await (const { shopper, receipt, store, at, barcode, sku, quantity, amount } of lines) {
      const figures = [String(quantity), toDecimal(amount)].map((figure) => ({ figure: unambiguous(figure) }));
      yield [shopper?.customerNumber, receipt, store, at, barcode, sku, ...figures, amount.currency];
    }
  },
});

// A line of a quote or a receipt. A line of whole pieces at one price uses only `quantity` and `unitMinor`. Other lines
// also use `measure` or `amount`, so always read a line through these functions.
import { z } from "zod";
import { sum } from "../../../../domain/money/shares.ts";
import { ONE, UNITS } from "../../../../domain/pricing/quantity.ts";
import type { ReceiptLine } from "../../../../generated/prisma/store/client.ts";

const orNull = <Value>(value: z.ZodType<Value>): z.ZodType<Value | null> => value.nullable().default(null);

/** `recordSale` adds the first two. The others start at 0, and only returns change them. */
type ColumnsSetElsewhere = "receiptId" | "position" | "returned" | "measureReturned" | "amountReturned";

/** The columns of `ReceiptLine` that a sale writes. The Prisma schema describes them. */
export const pricedLine = z.object({
  lineId: orNull(z.string()),
  gtin: z.string().nullable(),
  sku: orNull(z.string()),
  label: z.string().nullable(),
  name: orNull(z.string()),
  known: z.boolean().default(true),
  quantity: z.int(),
  unitMinor: z.int(),
  unit: z.enum(UNITS).default("each"),
  measure: orNull(z.int()),
  amount: orNull(z.int()),
  discount: z.int(),
} satisfies Record<Exclude<keyof ReceiptLine, ColumnsSetElsewhere>, z.ZodType>);

export type PricedLine = z.infer<typeof pricedLine>;

type Line = PricedLine | ReceiptLine;

/** The id that the till gave the line, or else the line's number, counted from 1. */
export const lineIdOf = ({ lineId }: Line, position: number): string => lineId ?? String(position + 1);

/** In millionths of the line's unit. */
export const quantityOf = ({ measure, quantity }: Line): number =>
  measure === null ? quantity * ONE : Number(measure);

/** What the line costs without offers. */
export const amountOf = ({ amount, unitMinor, quantity }: Line): number =>
  amount === null ? Number(unitMinor) * quantity : Number(amount);

export const totalOf = (line: Line): number => amountOf(line) - Number(line.discount);

export const totalOfAll = (lines: readonly Line[]): number => sum(lines.map(totalOf));

/** The key of a line's product, for comparing two baskets. */
export const goodsOf = ({ label, gtin, sku }: Pick<Line, "label" | "gtin" | "sku">): string =>
  label ?? gtin ?? `sku ${sku}`;

/** How much of the line has been returned, and what that part cost without offers. */
export function returnedOf(line: Line): { quantity: number; amount: number } {
  if (!("returned" in line)) return { quantity: 0, amount: 0 };
  return {
    quantity: line.measure === null ? line.returned * ONE : Number(line.measureReturned),
    amount: line.amount === null ? Number(line.unitMinor) * line.returned : Number(line.amountReturned),
  };
}

/** Whether the shopper still has any of the line. */
export const isKept = ({ returned, quantity }: ReceiptLine): boolean => returned < quantity;

// A till uses one idempotency key for one sale, whether it settles the sale, reports it late, or takes credit for it in
// a separate call. These calls may arrive in any order, or at the same time.
import { keyReused } from "../../../../platform/database/idempotency.ts";
import type { Transaction } from "../../runtime.ts";
import type { BasketLine } from "./identify.ts";
import { goodsOf, quantityOf } from "./line.ts";
import type { Sale } from "./sale.ts";

const OPERATIONS = ["basketSettle", "saleReport", "creditSpend"] as const;

/** The id of the record that each operation has created under the key. */
export type KeyUses = Partial<Record<(typeof OPERATIONS)[number], string>>;

/**
 * Locks the key, and returns what it has been used for. Call this before taking any other lock. It also locks the
 * hold's id, because calls that name one hold are about one sale, even if their keys differ.
 */
export async function lockSaleKey(
  tx: Transaction,
  tillId: string,
  key: string,
  holdId?: string | null,
): Promise<KeyUses> {
  for (const name of [`${tillId}/${key}`, ...(holdId ? [`hold/${tillId}/${holdId}`] : [])])
    await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(${name}, 0))`;
  const uses = await tx.idempotencyKey.findMany({
    where: { key, scope: { in: OPERATIONS.map((operation) => `${operation}/${tillId}`) } },
  });
  return Object.fromEntries(uses.map(({ scope, resultId }) => [scope.split("/")[0], resultId]));
}

/** Different goods under the same key are a different sale. That must be refused, or it would never be recorded. */
export function requireSameGoods(sale: Sale, lines: readonly BasketLine[], refusal: () => Error = keyReused): void {
  if (!haveSameTotals(quantityOf, sale, lines)) throw refusal();
}

/** Whether the sale and `lines` have the same total of a figure for each product, however it is divided into lines. */
export function haveSameTotals(figureOf: typeof quantityOf, sale: Sale, lines: readonly BasketLine[]): boolean {
  const differences = new Map<string, number>();
  const add = (goods: string, figure: number): unknown =>
    differences.set(goods, (differences.get(goods) ?? 0) + figure);
  for (const line of sale.lines) add(goodsOf(line), figureOf(line));
  // The catalogue may have changed since the sale, so also match lines by the barcode or SKU that the till sent.
  const byName = new Map(sale.lines.flatMap((line) => [line.label, line.sku].map((name) => [name, goodsOf(line)])));
  for (const line of lines) {
    const sold = differences.has(goodsOf(line)) ? undefined : line.sentAs.map((name) => byName.get(name)).find(Boolean);
    add(sold ?? goodsOf(line), -figureOf(line));
  }
  return [...differences.values()].every((figure) => figure === 0);
}

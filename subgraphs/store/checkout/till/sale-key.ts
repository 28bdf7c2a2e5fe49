// A till gives one sale one key, whether it settles the sale, reports it late, or takes credit for it in a call apart. Those
// calls may arrive in any order, and at the same time.
import { keyReused } from "../../../../platform/database/idempotency.ts";
import type { Transaction } from "../../runtime.ts";
import type { BasketLine } from "./identify.ts";
import { goodsOf, quantityOf } from "./line.ts";
import type { Sale } from "./sale.ts";

const OPERATIONS = ["basketSettle", "saleReport", "creditSpend"] as const;

/** The id of what each operation has made under the key. */
export type KeyUses = Partial<Record<(typeof OPERATIONS)[number], string>>;

/** These are the transaction's first locks. Calls about one hold are about one sale too, even under different keys. */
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

/** Other goods under the same key are another sale, which must not vanish behind the first. */
export function requireSameGoods(sale: Sale, lines: readonly BasketLine[], refusal: () => Error = keyReused): void {
  if (!agreeOn(quantityOf, sale, lines)) throw refusal();
}

/** Whether a figure adds up to the same for each product, however it is divided into lines. */
export function agreeOn(figureOf: typeof quantityOf, sale: Sale, lines: readonly BasketLine[]): boolean {
  const surplus = new Map<string, number>();
  const add = (goods: string, figure: number): unknown => surplus.set(goods, (surplus.get(goods) ?? 0) + figure);
  for (const line of sale.lines) add(goodsOf(line), figureOf(line));
  // The catalogue may have changed since, so a line is also known by the names that the till gave it.
  const byName = new Map(sale.lines.flatMap((line) => [line.label, line.sku].map((name) => [name, goodsOf(line)])));
  for (const line of lines) {
    const sold = surplus.has(goodsOf(line)) ? undefined : line.sentAs.map((name) => byName.get(name)).find(Boolean);
    add(sold ?? goodsOf(line), -figureOf(line));
  }
  return [...surplus.values()].every((figure) => figure === 0);
}

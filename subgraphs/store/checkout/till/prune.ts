import { after, HOUR } from "../../../../platform/runtime/clock.ts";
import type { Runtime } from "../../runtime.ts";
import { MAX_LATENESS } from "./late-sale.ts";

/** Drops the holds and the shoppers' codes that no till will name again. A late sale may name any hold that was not released. */
export async function pruneTill({ db, clock }: Runtime): Promise<void> {
  const tooLate = after(clock(), -MAX_LATENESS);
  await db.$executeRaw`
    WITH ended AS (
      DELETE FROM "Hold" WHERE "expiresAt" < ${after(clock(), -HOUR)} AND ("expiresAt" = at AND "receiptId" IS NULL OR at < ${tooLate}) RETURNING id
    )
    DELETE FROM "IdempotencyKey" WHERE "resultId" IN (SELECT id FROM ended)`;
  await db.shopperCode.deleteMany({ where: { expiresAt: { lt: tooLate } } });
}

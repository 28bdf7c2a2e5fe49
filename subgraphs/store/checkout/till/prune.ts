import { after, HOUR } from "../../../../platform/runtime/clock.ts";
import type { Runtime } from "../../runtime.ts";
import { MAX_LATENESS } from "./late-sale.ts";

/**
 * Deletes the holds and shopper codes that no till can use again. A late sale may name any hold that its till did not
 * give up, so those holds are kept for as long as a sale can be reported.
 */
export async function pruneTill({ db, clock }: Runtime): Promise<void> {
  const tooLate = after(clock(), -MAX_LATENESS);
  await db.$executeRaw`
    WITH ended AS (
      DELETE FROM "Hold" WHERE "expiresAt" < ${after(clock(), -HOUR)}
        -- Released without a sale, or too old for a late sale.
        AND ("expiresAt" = at AND "receiptId" IS NULL OR at < ${tooLate})
      RETURNING id
    )
    DELETE FROM "IdempotencyKey" WHERE "resultId" IN (SELECT id FROM ended)`;
  await db.shopperCode.deleteMany({ where: { expiresAt: { lt: tooLate } } });
}

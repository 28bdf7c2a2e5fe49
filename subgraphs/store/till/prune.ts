import { after, HOUR } from "../../../platform/runtime/clock.ts";
import type { Runtime } from "../runtime.ts";
import { MAX_LATENESS } from "./late-sale.ts";

/** Drops the holds that no till will ask for again, and the shoppers' codes that no late sale can name. */
export async function pruneTill({ db, clock }: Runtime): Promise<void> {
  await db.$executeRaw`
    WITH ended AS (DELETE FROM "Hold" WHERE "expiresAt" < ${after(clock(), -HOUR)} RETURNING id)
    DELETE FROM "IdempotencyKey" WHERE "resultId" IN (SELECT id FROM ended)`;
  await db.shopperCode.deleteMany({ where: { expiresAt: { lt: after(clock(), -MAX_LATENESS) } } });
}

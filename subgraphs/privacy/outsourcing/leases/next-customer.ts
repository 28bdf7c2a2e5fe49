import { limitsAllow } from "../../../../domain/grants/limits.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { after, HOUR } from "../../../../platform/runtime/clock.ts";
import { recipientOf } from "../../gate/gate.ts";
import { loadSegment, loadValue } from "../../profile/details/loaders.ts";
import type { Transaction } from "../../runtime.ts";
import type { CampaignAccess } from "./campaign-access.ts";
import { callConsentTest, dataNeededToCall } from "./consent.ts";

const BATCH_SIZE = 200;
/** A customer who was not reached is tried again after this time, up to `MAX_ATTEMPTS` calls in total. */
const RETRY_AFTER = 4 * HOUR;
const MAX_ATTEMPTS = 3;
/** A call that the dialler did not accept is not an attempt. This delay stops the number being sent again at once. */
const REDIAL_AFTER = HOUR / 4;

/**
 * Yields the customers who could be leased: they are in the campaign's segment, and consent to the data that a call
 * needs. The search starts where the last one stopped and wraps around once, so that it does not check the same
 * unsuitable customers first every time.
 */
export async function* candidateCustomers(access: CampaignAccess): AsyncGenerator<string> {
  const { runtime, campaign, vocabulary, caller } = access;
  const { db } = runtime;
  const needed = dataNeededToCall(campaign);
  if (needed.includes("PHONE") && !limitsAllow(caller.limits, { data: "PHONE" })) {
    throw new Refusal("DIALLER_UNAVAILABLE", "Your grant does not let the dialler have phone numbers.");
  }
  const agreesToCall = callConsentTest(runtime, vocabulary, campaign, await recipientOf(db, caller));
  const purposes = vocabulary.lineage("PURPOSE", campaign.purpose);

  const ranges = [
    { start: campaign.searchedTo, end: null },
    { start: "", end: campaign.searchedTo },
  ];
  for (const { start, end } of ranges) {
    for (let from: string | undefined = start; from !== undefined; ) {
      const rows: { id: string }[] = await db.$queryRaw`
        -- The next shoppers who have given any consent that includes the purpose. Their choices are checked below.
        SELECT DISTINCT "shopperId" AS id FROM "Choice"
        WHERE "shopperId" > ${from} AND (${end}::text IS NULL OR "shopperId" <= ${end})
          AND granted AND purpose = ANY(${purposes}::text[])
        ORDER BY 1 LIMIT ${BATCH_SIZE}`;
      const ids = await availableCustomers(
        db,
        campaign.id,
        rows.map(({ id }) => id),
        runtime.clock(),
      );
      const choices = await db.choice.findMany({ where: { shopperId: { in: ids } } });
      const isEligible = await Promise.all(
        ids.map(async (id) => {
          const ownChoices = choices.filter(({ shopperId }) => shopperId === id);
          return (
            agreesToCall(ownChoices) &&
            (!campaign.segment || (await loadSegment(access, id)) === campaign.segment) &&
            (!needed.includes("PHONE") || (await loadValue(access, id, "PHONE")) !== null)
          );
        }),
      );
      yield* ids.filter((_, index) => isEligible[index]);
      from = rows.length === BATCH_SIZE ? rows.at(-1)?.id : undefined;
    }
  }
}

/** Returns those of the shoppers who have no open lease, and whom this campaign may call now. */
export async function availableCustomers(
  db: Transaction,
  campaignId: string,
  shopperIds: string[],
  now: Date,
): Promise<string[]> {
  const rows = await db.$queryRaw<{ id: string }[]>`
    SELECT id FROM unnest(${shopperIds}::text[]) AS shopper(id)
    -- In no campaign is there an open lease, or a recent call that the dialler did not take.
    WHERE NOT EXISTS (
        SELECT FROM "Lease" WHERE "shopperId" = shopper.id
          AND ("endedAt" IS NULL OR (outcome = 'NOT_DIALLED' AND "endedAt" > ${after(now, -REDIAL_AFTER)}))
      )
      -- This campaign has not used up its attempts, has not called recently, and has no final answer yet.
      AND NOT EXISTS (
        SELECT count(*) FROM "Lease"
        WHERE "shopperId" = shopper.id AND "campaignId" = ${campaignId} AND outcome <> 'NOT_DIALLED'
        HAVING count(*) >= ${MAX_ATTEMPTS} OR max("endedAt") > ${after(now, -RETRY_AFTER)}
          OR bool_or(outcome IN ('SALE', 'DECLINED', 'DO_NOT_CALL'))
      )
    ORDER BY id`;
  return rows.map(({ id }) => id);
}

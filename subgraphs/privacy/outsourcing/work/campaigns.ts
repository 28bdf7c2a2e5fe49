import { z } from "zod";
import { hasWholeContract } from "../../../../domain/grants/scopes.ts";
import { segmentName } from "../../../../domain/names/handles.ts";
import type { Agreement as AgreementRow, Prisma, WorkCampaign } from "../../../../generated/prisma/privacy/client.ts";
import type { WorkCampaignInput } from "../../../../generated/schema/privacy.ts";
import { type Caller, hasRight } from "../../../../platform/access/caller.ts";
import { type Connection, type PageArguments, paginate } from "../../../../platform/database/pagination.ts";
import { Refusal, requireFound } from "../../../../platform/errors/refusal.ts";
import { optionalText, parseInput, text, wholeNumberOr } from "../../../../platform/input/parse.ts";
import { after, DAY } from "../../../../platform/runtime/clock.ts";
import { organizationFilter } from "../../profile/partners.ts";
import { type Agreement, isOver, withTerms } from "../../profile/standing/agreement-terms.ts";
import { lockPolicies } from "../../profile/standing/standing.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { readStages, TELEMARKETING_STAGES } from "../../vocabulary/stages.ts";
import { vocabularyOf } from "../../vocabulary/vocabulary.ts";

/** A work campaign with its service agreement. It is unrelated to the campaigns that make offers. */
export type Campaign = WorkCampaign & { agreement: AgreementRow };

const campaignInput = z.object({
  name: text(120),
  segment: segmentName.nullish(),
  script: optionalText(5000),
  leaseMinutes: wholeNumberOr(20, 1, 240),
  maxLeasesPerHour: wholeNumberOr(60, 1, 100_000),
  maxUnsoldViews: wholeNumberOr(3, 0, 100_000),
});

/**
 * A Prisma filter. A manager sees their organisation's campaigns, or all of them if they manage privacy for the
 * retailer. Anyone else sees only those that they are assigned to.
 */
export function visibleTo(caller: Caller): Prisma.WorkCampaignWhereInput {
  const manages = hasRight(caller, "PRIVACY_MANAGE") || (hasRight(caller, "WORK_MANAGE") && hasWholeContract(caller));
  return manages ? organizationFilter(caller) : { assignments: { some: { workerId: caller.id } } };
}

/** Lists the campaigns that the caller may see, newest first. */
export function listCampaigns({ db }: Runtime, caller: Caller, args: PageArguments): Promise<Connection<Campaign>> {
  return paginate(args, "id", (page) =>
    db.workCampaign.findMany({
      ...page,
      where: visibleTo(caller),
      include: { agreement: true },
      orderBy: { id: "desc" },
    }),
  );
}

/** Null if there is no such campaign, or the caller may not see it. */
export function findCampaign({ db }: { db: Transaction }, caller: Caller, id: string): Promise<Campaign | null> {
  return db.workCampaign.findFirst({ where: { id, ...visibleTo(caller) }, include: { agreement: true } });
}

export async function requireCampaign(db: Transaction, caller: Caller, id: string): Promise<Campaign> {
  return requireFound(await findCampaign({ db }, caller, id), "campaign", "campaignId");
}

export function isDeletionOverdue({ deletionDueAt, deletionConfirmedAt }: Campaign, now: Date): boolean {
  return !deletionConfirmedAt && deletionDueAt <= now;
}

export function createCampaign({ db, clock }: Runtime, input: WorkCampaignInput): Promise<Campaign> {
  const now = clock();
  const settings = parseInput(campaignInput, input);
  return db.$transaction(async (tx) => {
    await lockPolicies(tx);
    const agreement = withTerms(
      requireFound(await tx.agreement.findUnique({ where: { id: input.agreementId } }), "agreement", "agreementId"),
    );
    if (!agreement.signedAt || isOver(agreement, now)) {
      throw new Refusal("STATE_CONFLICT", "Work needs an agreement that is signed and has not ended.", "agreementId");
    }
    const vocabulary = await vocabularyOf(tx);
    const purpose = vocabulary.require("PURPOSE", input.purpose ?? agreement.purposes[0] ?? "", "purpose");
    if (!agreement.purposes.some((agreed) => vocabulary.within("PURPOSE", purpose, agreed))) {
      throw new Refusal("INVALID_INPUT", `The agreement does not cover ${purpose}.`, "purpose");
    }
    const endsAt = input.endsAt ?? agreement.endsAt;
    if (endsAt <= now || endsAt > agreement.endsAt) {
      throw new Refusal(
        "INVALID_INPUT",
        "The campaign must end in the future, and no later than its agreement.",
        "endsAt",
      );
    }
    return tx.workCampaign.create({
      data: {
        ...settings,
        ...endDates(agreement, endsAt),
        agreementId: agreement.id,
        organizationId: agreement.organizationId,
        purpose,
        stages: readStages(vocabulary, input.stages ?? TELEMARKETING_STAGES, agreement.views),
        suspends: input.suspends ?? true,
      },
      include: { agreement: true },
    });
  });
}

export function endCampaign({ db, clock }: Runtime, caller: Caller, id: string): Promise<Campaign> {
  return db.$transaction(async (tx) => {
    await endCampaigns(tx, { id }, withTerms((await requireCampaign(tx, caller, id)).agreement), clock());
    return requireCampaign(tx, caller, id);
  });
}

/**
 * Ends one of an agreement's campaigns, or all of them if `which` has no id. Their views close at once, and
 * `closeDueLeases` ends their leases later.
 */
export async function endCampaigns(
  tx: Transaction,
  which: { id?: string },
  agreement: Agreement,
  now: Date,
): Promise<void> {
  await tx.workCampaign.updateMany({
    where: { ...which, agreementId: agreement.id, endsAt: { gt: now } },
    data: endDates(agreement, now),
  });
}

export async function confirmDeletion({ db, clock }: Runtime, caller: Caller, id: string): Promise<Campaign> {
  if ((await requireCampaign(db, caller, id)).endsAt > clock()) {
    throw new Refusal("STATE_CONFLICT", "Deletion is confirmed once the campaign has ended.", "campaignId");
  }
  await db.workCampaign.updateMany({
    where: { id, deletionConfirmedAt: null },
    data: { deletionConfirmedAt: clock() },
  });
  return requireCampaign(db, caller, id);
}

function endDates({ retentionDays }: Agreement, endsAt: Date): Pick<WorkCampaign, "endsAt" | "deletionDueAt"> {
  return { endsAt, deletionDueAt: after(endsAt, retentionDays * DAY) };
}

import { z } from "zod";
import { currencyCode } from "../../../../domain/money/input.ts";
import { benefitAmountIn } from "../../../../domain/pricing/benefits/index.ts";
import type { Prisma } from "../../../../generated/prisma/store/client.ts";
import type { CampaignInput, CampaignUpdateInput } from "../../../../generated/schema/store.ts";
import { type Caller, hasRight, holderIds, RETAILER } from "../../../../platform/access/caller.ts";
import { type Connection, type PageArguments, paginate } from "../../../../platform/database/pagination.ts";
import { Refusal, requireFound } from "../../../../platform/errors/refusal.ts";
import { parseInput } from "../../../../platform/input/parse.ts";
import { MINUTE } from "../../../../platform/runtime/clock.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { ownedAtOrBelow } from "../partner-limits/ownership.ts";
import { requireQuota } from "../partner-limits/quota.ts";
import { type Campaign, MEMBER_BENEFITS_OWNER, withRule } from "./lifecycle.ts";
import { requireKnownNames } from "./names.ts";
import { parseRule, type Rule, targetsOf } from "./rule.ts";

/** The limit for a partner together with its subcontractors, so that no partner can slow down scans of its products. */
const MAX_OPEN_CAMPAIGNS = 1000;

/** The owner id of the caller's campaigns. The retailer's administrators share one. Each grant holder has its own. */
export function ownerOf(caller: Caller): string {
  return hasRight(caller, "CAMPAIGNS_MANAGE") ? RETAILER : caller.id;
}

/**
 * A filter for the campaigns that the caller may see. The retailer sees its own, and partners' campaigns that are not
 * drafts. A grant holder sees its own, and those of the holders below it.
 */
export function visibleTo(caller: Caller): Prisma.CampaignWhereInput {
  return ownerOf(caller) === RETAILER
    ? { OR: [{ ownerId: RETAILER }, { status: { not: "DRAFT" }, ownerId: { not: MEMBER_BENEFITS_OWNER } }] }
    : { organizationId: caller.organizationId ?? "", ...ownedAtOrBelow(caller) };
}

export function listCampaigns({ db }: Runtime, caller: Caller, args: PageArguments): Promise<Connection<Campaign>> {
  return paginate(args, "id", async (page) => {
    const rows = await db.campaign.findMany({ ...page, where: visibleTo(caller), orderBy: { id: "desc" } });
    return rows.map(withRule);
  });
}

export async function findCampaign({ db }: Runtime, caller: Caller, id: string): Promise<Campaign | null> {
  const row = await db.campaign.findFirst({ where: { id, ...visibleTo(caller) } });
  return row && withRule(row);
}

/** Parses a campaign's input, and checks that the caller may use its trigger and that every name in it exists. */
export async function parseAndCheckRule(
  db: Transaction,
  caller: Caller,
  input: CampaignInput,
  currency?: string,
): Promise<Rule> {
  const rule = parseRule(input, currency ?? (await currencyOf(db, input)));
  if (rule.trigger === "CHECK_IN" && ownerOf(caller) !== RETAILER) {
    throw new Refusal("INVALID_INPUT", "Partners hear of scans, and not of check-ins.", "trigger");
  }
  await requireKnownNames(db, rule, ownerOf(caller) !== RETAILER);
  return rule;
}

export async function createCampaign(runtime: Runtime, caller: Caller, input: CampaignInput): Promise<Campaign> {
  const { db, clock } = runtime;
  const organizationId = caller.organizationId ?? RETAILER;
  const rule = await parseAndCheckRule(db, caller, input);
  const open = { organizationId, status: { not: "ENDED" }, ownerId: { not: MEMBER_BENEFITS_OWNER } } as const;
  if (organizationId !== RETAILER)
    await requireQuota(runtime, caller, {
      max: MAX_OPEN_CAMPAIGNS,
      refusalMessage: `A partner and its subcontractors can have at most ${MAX_OPEN_CAMPAIGNS} campaigns that have not been ended. End one first.`,
      count: () => db.campaign.count({ where: open }),
      freeAllBut: (ownerIds) =>
        db.campaign.updateMany({
          where: { ...open, NOT: { ownerId: { in: ownerIds } } },
          data: { status: "ENDED", pauses: [], endedAt: clock() },
        }),
    });
  const owner = { ownerId: ownerOf(caller), organizationId, holdersAbove: holderIds(caller).slice(0, -1) };
  const status = input.draft ? "DRAFT" : "LAUNCHED";
  return withRule(await db.campaign.create({ data: { ...columnsOf(rule), ...owner, status } }));
}

/**
 * Replaces a campaign's rule. Existing offers do not change, because each has a copy of its terms. Any approval is
 * cleared, because it was given for the old rule.
 */
export function updateCampaign(
  { db }: Runtime,
  caller: Caller,
  { campaignId, campaign: input }: CampaignUpdateInput,
): Promise<Campaign> {
  return updateLockedCampaign(db, campaignId, { ownerId: ownerOf(caller) }, async (tx, campaign) => {
    if (campaign.status === "ENDED") throw new Refusal("STATE_CONFLICT", "This campaign has ended.", "campaignId");
    const currency = campaign.status === "DRAFT" ? undefined : campaign.terms.currency;
    if (currency && input.currency && input.currency.toUpperCase() !== currency) {
      throw new Refusal("CURRENCY_MISMATCH", `Its budgets have been counted in ${currency}.`, "campaign", "currency");
    }
    const rule = await parseAndCheckRule(tx, caller, input, currency).catch((error: unknown) => {
      throw error instanceof Refusal
        ? new Refusal(error.code, error.message, "campaign", ...(error.field ?? []))
        : error;
    });
    return { ...columnsOf(rule), revision: { increment: 1 }, approvedAt: null, storeShare: 0, note: null };
  });
}

/**
 * Locks a campaign in a transaction, and applies the update that `change` returns. Refuses a campaign that does not
 * match `where` as not found.
 */
export function updateLockedCampaign(
  db: Runtime["db"],
  id: string,
  where: Prisma.CampaignWhereInput,
  change: (tx: Transaction, campaign: Campaign) => Promise<Prisma.CampaignUpdateInput>,
): Promise<Campaign> {
  return db.$transaction(
    async (tx) => {
      await tx.$executeRaw`SELECT FROM "Campaign" WHERE id = ${id} FOR NO KEY UPDATE`;
      const campaign = withRule(
        requireFound(await tx.campaign.findFirst({ where: { id, ...where } }), "campaign", "campaignId"),
      );
      return withRule(await tx.campaign.update({ where: { id }, data: await change(tx, campaign) }));
    },
    { timeout: 2 * MINUTE },
  );
}

/** The rule, and the columns derived from it by which a scan finds the campaign. */
function columnsOf(rule: Rule): { rule: Rule; targets: string[]; lastDay: string } {
  return { rule, targets: targetsOf(rule), lastDay: rule.conditions.lastDay ?? "9999-12-31" };
}

/**
 * The campaign's currency: as given, or else that of its benefit or `maxValue`, or else the one that all stores use.
 */
async function currencyOf(db: Transaction, input: CampaignInput): Promise<string> {
  const statedCurrency = input.currency ?? (benefitAmountIn(input) ?? input.maxValue)?.currency;
  if (statedCurrency) return parseInput(z.object({ currency: currencyCode }), { currency: statedCurrency }).currency;
  const [only, ...others] = await db.store.findMany({ distinct: "currency", select: { currency: true } });
  if (only && others.length === 0) return only.currency;
  throw new Refusal("INVALID_INPUT", "Say which currency's stores the campaign runs in.", "currency");
}

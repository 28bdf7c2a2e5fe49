// Launching, pausing, ending and approving campaigns. The retailer can stop any campaign, and has the final say.
import { z } from "zod";
import { percentage } from "../../../../domain/money/input.ts";
import type { CampaignStatus, Pause, Prisma } from "../../../../generated/prisma/store/client.ts";
import type { CampaignApproveInput, CampaignRecallInput } from "../../../../generated/schema/store.ts";
import { type Caller, RETAILER } from "../../../../platform/access/caller.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { parseInput, text } from "../../../../platform/input/parse.ts";
import { offerSettings } from "../../catalogue/settings/settings.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { ownerOf, updateLockedCampaign, visibleTo } from "./campaigns.ts";
import { type Campaign, MEMBER_BENEFITS_OWNER, NEXT_STATUSES } from "./lifecycle.ts";
import { recallOffers, withdrawUnsavedOffers } from "./withdraw-offers.ts";

const RETAILER_PAUSES: Pause[] = ["BY_CHAIN", "TURNED_DOWN"];

export const isPausedByRetailer = ({ pauses }: Campaign): boolean =>
  pauses.some((pause) => RETAILER_PAUSES.includes(pause));

/**
 * Launches or resumes a campaign. The retailer and the owner each lift only their own pause. So the retailer can launch
 * a partner's campaign only if the retailer itself stopped it.
 */
export function launchCampaign({ db }: Runtime, caller: Caller, id: string): Promise<Campaign> {
  const owner = ownerOf(caller);
  const where = { OR: [{ ownerId: owner }, ...(owner === RETAILER ? [{ pauses: { hasSome: RETAILER_PAUSES } }] : [])] };
  return updateLockedCampaign(db, id, where, async (_, campaign) => {
    requireTransition(campaign, "LAUNCHED");
    if (campaign.ownerId !== owner && campaign.pauses.includes("BY_OWNER")) return { pauses: ["BY_OWNER"] };
    if (owner !== RETAILER && isPausedByRetailer(campaign))
      throw new Refusal(
        "STATE_CONFLICT",
        "The retailer has paused this campaign, and only the retailer can resume it.",
        "campaignId",
      );
    return { status: "LAUNCHED", pauses: [] };
  });
}

export function pauseCampaign({ db }: Runtime, caller: Caller, id: string): Promise<Campaign> {
  return updateLockedCampaign(db, id, visibleTo(caller), async (_, campaign) => {
    requireTransition(campaign, "PAUSED");
    const retailerPausesPartner = ownerOf(caller) === RETAILER && campaign.ownerId !== RETAILER;
    return withPause(campaign, retailerPausesPartner ? "BY_CHAIN" : "BY_OWNER");
  });
}

/** Ends a campaign and its unsaved offers. Saved offers stay valid. */
export function endCampaign(runtime: Runtime, caller: Caller, id: string): Promise<Campaign> {
  return endAndWithdrawOffers(runtime, caller, id, null, (tx, now) => withdrawUnsavedOffers(tx, id, now));
}

/** Ends a campaign and all its offers, including the saved ones. */
export function recallCampaign(runtime: Runtime, caller: Caller, input: CampaignRecallInput): Promise<Campaign> {
  const { reason } = parseInput(z.object({ reason: text(200) }), input);
  const id = input.campaignId;
  return endAndWithdrawOffers(runtime, caller, id, reason, (tx, now) => recallOffers(tx, id, reason, now));
}

async function endAndWithdrawOffers(
  { db, clock }: Runtime,
  caller: Caller,
  id: string,
  reason: string | null,
  withdraw: (tx: Transaction, now: Date) => Promise<void>,
): Promise<Campaign> {
  const ended = await updateLockedCampaign(db, id, visibleTo(caller), async (tx, { endedAt, recallReason }) => {
    await withdraw(tx, clock());
    return { status: "ENDED", pauses: [], endedAt: endedAt ?? clock(), recallReason: recallReason ?? reason };
  });
  // Withdraw again, in case an offer was made while the transaction committed. An offer that is made even later is
  // refused when the shopper tries to save it.
  await withdraw(db, clock());
  return ended;
}

const approvalInput = z.object({
  storePercent: percentage.nullish(),
  note: z.string().trim().max(500, "must be at most 500 characters").nullish(),
});

export function approveCampaign({ db, clock }: Runtime, input: CampaignApproveInput): Promise<Campaign> {
  const { storePercent, note } = parseInput(approvalInput, input);
  const where = { ownerId: { notIn: [RETAILER, MEMBER_BENEFITS_OWNER] }, status: { not: "DRAFT" as const } };
  return updateLockedCampaign(db, input.campaignId, where, async (tx, campaign) => {
    if (campaign.revision !== input.revision)
      throw new Refusal("STATE_CONFLICT", "The campaign has been edited since. Read it again.", "revision");
    const pauses = campaign.pauses.filter((pause) => pause !== "TURNED_DOWN");
    if (input.approved) return { approvedAt: clock(), storeShare: storePercent ?? 0, note, pauses };
    // If approval is required, the owner may lift this pause, because relaunching only asks for approval again.
    const pause = (await offerSettings(tx)).approvalRequired ? "BY_OWNER" : "TURNED_DOWN";
    return { approvedAt: null, storeShare: 0, note, ...(campaign.status !== "ENDED" && withPause(campaign, pause)) };
  });
}

/** Adds a pause. A campaign that is paused but has an empty `pauses` counts as paused by its owner. */
function withPause({ status, pauses }: Campaign, pause: Pause): Prisma.CampaignUpdateInput {
  const earlier: Pause[] = status === "PAUSED" && pauses.length === 0 ? ["BY_OWNER"] : pauses;
  return { status: "PAUSED", pauses: [...new Set([...earlier, pause])] };
}

function requireTransition({ status: from }: Campaign, to: CampaignStatus): void {
  if (from === to || NEXT_STATUSES[from].includes(to)) return;
  const message = `A campaign that is ${from === "DRAFT" ? "a draft" : "ended"} cannot be ${to.toLowerCase()}.`;
  throw new Refusal("STATE_CONFLICT", message, "campaignId");
}

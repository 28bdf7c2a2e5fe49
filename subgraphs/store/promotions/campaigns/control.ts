// Starting and stopping campaigns. The chain can stop any, and has the last word.
import { z } from "zod";
import { percentage } from "../../../../domain/money/input.ts";
import type { CampaignStatus, Pause, Prisma } from "../../../../generated/prisma/store/client.ts";
import type { CampaignApproveInput, CampaignRecallInput } from "../../../../generated/schema/store.ts";
import { type Caller, RETAILER } from "../../../../platform/access/caller.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { parseInput, text } from "../../../../platform/input/parse.ts";
import { offerSettings } from "../../catalogue/settings/settings.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { changing, ownerOf, visibleTo } from "./campaigns.ts";
import { type Campaign, MEMBER_BENEFITS, NEXT } from "./lifecycle.ts";
import { recallOffers, withdrawUnsavedOffers } from "./withdraw-offers.ts";

const OF_THE_CHAIN: Pause[] = ["BY_CHAIN", "TURNED_DOWN"];

export const isPausedByChain = ({ pauses }: Campaign): boolean => pauses.some((pause) => OF_THE_CHAIN.includes(pause));

/** Each side lifts its own pause. So the chain launches no partner's campaign that it has not itself stopped. */
export function launchCampaign({ db }: Runtime, caller: Caller, id: string): Promise<Campaign> {
  const owner = ownerOf(caller);
  const where = { OR: [{ ownerId: owner }, ...(owner === RETAILER ? [{ pauses: { hasSome: OF_THE_CHAIN } }] : [])] };
  return changing(db, id, where, async (_, campaign) => {
    requireMove(campaign, "LAUNCHED");
    if (campaign.ownerId !== owner && campaign.pauses.includes("BY_OWNER")) return { pauses: ["BY_OWNER"] };
    if (owner !== RETAILER && isPausedByChain(campaign))
      throw new Refusal(
        "STATE_CONFLICT",
        "The chain has paused this campaign, and only the chain can resume it.",
        "campaignId",
      );
    return { status: "LAUNCHED", pauses: [] };
  });
}

export function pauseCampaign({ db }: Runtime, caller: Caller, id: string): Promise<Campaign> {
  return changing(db, id, visibleTo(caller), async (_, campaign) => {
    requireMove(campaign, "PAUSED");
    return paused(campaign, ownerOf(caller) === RETAILER && campaign.ownerId !== RETAILER ? "BY_CHAIN" : "BY_OWNER");
  });
}

export function endCampaign(runtime: Runtime, caller: Caller, id: string): Promise<Campaign> {
  return ending(runtime, caller, id, null, (tx, now) => withdrawUnsavedOffers(tx, id, now));
}

export function recallCampaign(runtime: Runtime, caller: Caller, input: CampaignRecallInput): Promise<Campaign> {
  const { reason } = parseInput(z.object({ reason: text(200) }), input);
  const id = input.campaignId;
  return ending(runtime, caller, id, reason, (tx, now) => recallOffers(tx, id, reason, now));
}

async function ending(
  { db, clock }: Runtime,
  caller: Caller,
  id: string,
  reason: string | null,
  withdraw: (tx: Transaction, now: Date) => Promise<void>,
): Promise<Campaign> {
  const ended = await changing(db, id, visibleTo(caller), async (tx, { endedAt, recallReason }) => {
    await withdraw(tx, clock());
    return { status: "ENDED", pauses: [], endedAt: endedAt ?? clock(), recallReason: recallReason ?? reason };
  });
  // For an offer that was made while that committed. Any later one is refused when the shopper saves it.
  await withdraw(db, clock());
  return ended;
}

const verdict = z.object({
  storePercent: percentage.nullish(),
  note: z.string().trim().max(500, "must be at most 500 characters").nullish(),
});

export function approveCampaign({ db, clock }: Runtime, input: CampaignApproveInput): Promise<Campaign> {
  const { storePercent, note } = parseInput(verdict, input);
  const where = { ownerId: { notIn: [RETAILER, MEMBER_BENEFITS] }, status: { not: "DRAFT" as const } };
  return changing(db, input.campaignId, where, async (tx, campaign) => {
    if (campaign.revision !== input.revision)
      throw new Refusal("STATE_CONFLICT", "The campaign has been edited since. Read it again.", "revision");
    const pauses = campaign.pauses.filter((pause) => pause !== "TURNED_DOWN");
    if (input.approved) return { approvedAt: clock(), storeShare: storePercent ?? 0, note, pauses };
    // Where approval is required, launching it again only asks for another verdict.
    const pause = (await offerSettings(tx)).approvalRequired ? "BY_OWNER" : "TURNED_DOWN";
    return { approvedAt: null, storeShare: 0, note, ...(campaign.status !== "ENDED" && paused(campaign, pause)) };
  });
}

/** A pause that names nobody is for the owner to lift. */
function paused({ status, pauses }: Campaign, pause: Pause): Prisma.CampaignUpdateInput {
  const earlier: Pause[] = status === "PAUSED" && pauses.length === 0 ? ["BY_OWNER"] : pauses;
  return { status: "PAUSED", pauses: [...new Set([...earlier, pause])] };
}

function requireMove({ status: from }: Campaign, to: CampaignStatus): void {
  if (from === to || NEXT[from].includes(to)) return;
  const message = `A campaign that is ${from === "DRAFT" ? "a draft" : "ended"} cannot be ${to.toLowerCase()}.`;
  throw new Refusal("STATE_CONFLICT", message, "campaignId");
}

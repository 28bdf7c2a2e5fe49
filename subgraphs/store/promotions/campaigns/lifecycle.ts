import type { CampaignStatus, Campaign as Row } from "../../../../generated/prisma/store/client.ts";
import type { CampaignState } from "../../../../generated/schema/store.ts";
import { RETAILER } from "../../../../platform/access/caller.ts";
import { dayOf, localTime } from "../../../../platform/runtime/local-time.ts";
import { type Rule, storedRule } from "./rule.ts";

/** A campaign's row, together with the fields of its parsed rule. */
export type Campaign = Row & Rule;

/** The owner id of the campaigns that represent members' benefits. Only memberships/negotiate.ts changes those. */
export const MEMBER_BENEFITS_OWNER = "member benefits";

/** The statuses that may follow each status. */
export const NEXT_STATUSES: Record<CampaignStatus, readonly CampaignStatus[]> = {
  DRAFT: ["LAUNCHED", "ENDED"],
  LAUNCHED: ["PAUSED", "ENDED"],
  PAUSED: ["LAUNCHED", "ENDED"],
  ENDED: [],
};

/** Parses the JSON in a campaign's `rule` column, and adds its parts to the row. */
export function withRule(row: Row): Campaign {
  return { ...row, ...storedRule.parse(row.rule) };
}

export function lacksApproval({ organizationId, approvedAt }: Row, approvalRequired: boolean): boolean {
  return approvalRequired && organizationId !== RETAILER && approvedAt === null;
}

/**
 * The state that the API shows. A launched campaign is live from the start of its first day in the earliest time zone
 * until the end of its last day in the latest.
 */
export function stateOf(
  campaign: Campaign,
  approvalRequired: boolean,
  timeZones: readonly string[],
  now: Date,
): CampaignState {
  const { firstDay, lastDay, hours } = campaign.conditions;
  const localDates = (timeZones.length > 0 ? timeZones : ["UTC"]).map(
    (zone) => dayOf(localTime(now, zone), hours).date,
  );
  if (campaign.status !== "LAUNCHED") return campaign.status;
  if (lastDay && localDates.every((date) => date > lastDay)) return "ENDED";
  if (lacksApproval(campaign, approvalRequired)) return "AWAITING_APPROVAL";
  return firstDay && localDates.every((date) => date < firstDay) ? "SCHEDULED" : "LIVE";
}

// Either side proposes, and terms hold from the moment that the last of the others accepts.
import type { MembershipTerms, Prisma } from "../../../../generated/prisma/store/client.ts";
import { type Caller, holds, RETAILER, requireAny } from "../../../../platform/access/caller.ts";
import { ADVISORY_LOCK } from "../../../../platform/database/locks.ts";
import { found, Refusal } from "../../../../platform/errors/refusal.ts";
import { appendEvent } from "../../../../platform/events/table.ts";
import { MEMBER_BENEFITS } from "../../promotions/campaigns/lifecycle.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { AGREEMENT, agreementFor, asAgreement, asBenefit, BENEFIT_NEWS } from "./terms.ts";

type Proposal = Pick<
  Prisma.MembershipTermsCreateInput,
  "organizationId" | "subject" | "terms" | "funderId" | "startsAt" | "endsAt"
>;

export const partyOf = (caller: Caller): string => caller.organizationId ?? "";

/** The chain is party to all terms, an organisation to its own, and a brand to those that it is asked to fund. */
export function partyTo(caller: Caller): Prisma.MembershipTermsWhereInput {
  if (partyOf(caller) === RETAILER) return {};
  return {
    OR: [
      { organizationId: holds(caller, "MEMBERS_MANAGE") ? partyOf(caller) : "" },
      { funderId: holds(caller, "BRAND_CAMPAIGNS_MANAGE") ? partyOf(caller) : "" },
    ],
  };
}

export async function negotiating<Result>(
  { db, events }: Runtime,
  change: (tx: Transaction) => Promise<Result>,
): Promise<Result> {
  const result = await db.$transaction(async (tx) => {
    await tx.$executeRaw`SELECT pg_advisory_xact_lock(${ADVISORY_LOCK.membershipTerms})`;
    return change(tx);
  });
  await events.announce();
  return result;
}

/** A new version replaces any that was still open. The one in force stays so until this is accepted. */
export async function propose(tx: Transaction, caller: Caller, proposal: Proposal): Promise<MembershipTerms> {
  const { organizationId, subject, funderId } = proposal;
  const where = { organizationId, subject };
  const others = [RETAILER, organizationId].filter((party) => party !== partyOf(caller));
  await tx.membershipTerms.updateMany({ where: { ...where, state: "PROPOSED" }, data: { state: "SUPERSEDED" } });
  return tx.membershipTerms.create({
    data: {
      ...proposal,
      version: (await tx.membershipTerms.count({ where })) + 1,
      state: "PROPOSED",
      proposedBy: partyOf(caller),
      awaiting: [...new Set([...others, ...(funderId ? [funderId] : [])])],
    },
  });
}

/** Accepting again changes nothing. */
export function acceptTerms(runtime: Runtime, caller: Caller, id: string): Promise<void> {
  return negotiating(runtime, async (tx) => {
    const terms = await termsFor(tx, caller, id);
    const party = partyOf(caller);
    if (terms.state === "SUPERSEDED" || terms.state === "ENDED")
      throw new Refusal("STATE_CONFLICT", "This version has been replaced or ended. Read the terms again.", "termsId");
    if (!terms.awaiting.includes(party)) return;
    if (party === terms.organizationId) requireAny(caller, ["MEMBERS_MANAGE"]);
    if (party === terms.funderId) requireAny(caller, ["BRAND_CAMPAIGNS_MANAGE"]);
    const awaiting = terms.awaiting.filter((other) => other !== party);
    if (awaiting.length === 0) await bringIntoForce(tx, terms, runtime.clock());
    const funderGrantId = party === terms.funderId ? caller.hops.at(-1)?.grantId : undefined;
    await tx.membershipTerms.update({
      where: { id },
      data: { awaiting, funderGrantId, state: awaiting.length === 0 ? "IN_FORCE" : undefined },
    });
  });
}

/** Any party can decline a proposal, or end what is in force. Offers that members already hold are honoured. */
export function endTerms(runtime: Runtime, caller: Caller, id: string): Promise<void> {
  return negotiating(runtime, async (tx) => {
    const { state } = await termsFor(tx, caller, id);
    if (state === "SUPERSEDED")
      throw new Refusal("STATE_CONFLICT", "A later version has replaced this one.", "termsId");
    await tx.membershipTerms.update({ where: { id }, data: { state: "ENDED" } });
  });
}

async function termsFor(tx: Transaction, caller: Caller, id: string): Promise<MembershipTerms> {
  return found(
    await tx.membershipTerms.findFirst({ where: { id, ...partyTo(caller) } }),
    "agreement or benefit",
    "termsId",
  );
}

async function bringIntoForce(tx: Transaction, terms: MembershipTerms, now: Date): Promise<void> {
  const { id, organizationId, subject, funderId } = terms;
  await tx.membershipTerms.updateMany({
    where: { organizationId, subject, state: "IN_FORCE" },
    data: { state: "SUPERSEDED" },
  });
  if (subject === AGREEMENT) {
    const { issuer, vct } = asAgreement(terms);
    if (await agreementFor(tx, issuer, vct))
      throw new Refusal("ALREADY_EXISTS", "Another organisation's agreement names this issuer and type.", "termsId");
    return;
  }
  // With no targets, no scan finds this campaign. It gives all the benefit's versions one budget.
  const campaign = { rule: asBenefit(terms).rule, organizationId: funderId ?? RETAILER };
  await tx.campaign.upsert({
    where: { id: subject },
    create: {
      ...campaign,
      id: subject,
      ownerId: MEMBER_BENEFITS,
      status: "LAUNCHED",
      targets: [],
      lastDay: "9999-12-31",
    },
    update: campaign,
  });
  await appendEvent(tx, [BENEFIT_NEWS.topic], { id }, now);
}

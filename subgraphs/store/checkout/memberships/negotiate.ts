// Negotiates agreements and member benefits. One party proposes terms, which come into force when all the other parties
// have accepted them.
import type { MembershipTerms, Prisma } from "../../../../generated/prisma/store/client.ts";
import { type Caller, hasRight, RETAILER, requireAnyRight } from "../../../../platform/access/caller.ts";
import { ADVISORY_LOCK } from "../../../../platform/database/locks.ts";
import { Refusal, requireFound } from "../../../../platform/errors/refusal.ts";
import { appendEvent } from "../../../../platform/events/table.ts";
import { MEMBER_BENEFITS_OWNER } from "../../promotions/campaigns/lifecycle.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { AGREEMENT, agreementFor, asAgreement, asBenefit, BENEFIT_NEWS } from "./terms.ts";

type Proposal = Pick<
  Prisma.MembershipTermsCreateInput,
  "organizationId" | "subject" | "terms" | "funderId" | "startsAt" | "endsAt"
>;

export const partyOf = (caller: Caller): string => caller.organizationId ?? "";

/** The retailer is a party to all terms, an organisation to its own, and a brand to those that it is asked to fund. */
export function whereCallerIsParty(caller: Caller): Prisma.MembershipTermsWhereInput {
  if (partyOf(caller) === RETAILER) return {};
  return {
    OR: [
      { organizationId: hasRight(caller, "MEMBERS_MANAGE") ? partyOf(caller) : "" },
      { funderId: hasRight(caller, "BRAND_CAMPAIGNS_MANAGE") ? partyOf(caller) : "" },
    ],
  };
}

/** Runs `change` under the one lock that all changes of terms take, and then announces the events that it wrote. */
export async function inTermsTransaction<Result>(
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

/** A new version replaces any open proposal. The version in force stays in force until the new one is accepted. */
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
  return inTermsTransaction(runtime, async (tx) => {
    const terms = await ownTerms(tx, caller, id);
    const party = partyOf(caller);
    if (terms.state === "SUPERSEDED" || terms.state === "ENDED")
      throw new Refusal("STATE_CONFLICT", "This version has been replaced or ended. Read the terms again.", "termsId");
    if (!terms.awaiting.includes(party)) return;
    if (party === terms.organizationId) requireAnyRight(caller, ["MEMBERS_MANAGE"]);
    if (party === terms.funderId) requireAnyRight(caller, ["BRAND_CAMPAIGNS_MANAGE"]);
    const awaiting = terms.awaiting.filter((other) => other !== party);
    if (awaiting.length === 0) await bringIntoForce(tx, terms, runtime.clock());
    const funderGrantId = party === terms.funderId ? caller.hops.at(-1)?.grantId : undefined;
    await tx.membershipTerms.update({
      where: { id },
      data: { awaiting, funderGrantId, state: awaiting.length === 0 ? "IN_FORCE" : undefined },
    });
  });
}

/** Any party can decline a proposal, or end terms that are in force. Offers that members already have stay valid. */
export function endTerms(runtime: Runtime, caller: Caller, id: string): Promise<void> {
  return inTermsTransaction(runtime, async (tx) => {
    const { state } = await ownTerms(tx, caller, id);
    if (state === "SUPERSEDED")
      throw new Refusal("STATE_CONFLICT", "A later version has replaced this one.", "termsId");
    await tx.membershipTerms.update({ where: { id }, data: { state: "ENDED" } });
  });
}

async function ownTerms(tx: Transaction, caller: Caller, id: string): Promise<MembershipTerms> {
  return requireFound(
    await tx.membershipTerms.findFirst({ where: { id, ...whereCallerIsParty(caller) } }),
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
  // This campaign only counts budgets, which all versions of the benefit share. It has no targets, so no scan finds it.
  const campaign = { rule: asBenefit(terms).rule, organizationId: funderId ?? RETAILER };
  await tx.campaign.upsert({
    where: { id: subject },
    create: {
      ...campaign,
      id: subject,
      ownerId: MEMBER_BENEFITS_OWNER,
      status: "LAUNCHED",
      targets: [],
      lastDay: "9999-12-31",
    },
    update: campaign,
  });
  await appendEvent(tx, [BENEFIT_NEWS.topic], { id }, now);
}

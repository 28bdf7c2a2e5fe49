import type { MembershipProof, Offer } from "../../../../generated/prisma/store/client.ts";
import type { MembershipPresentInput } from "../../../../generated/schema/store.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { sha256 } from "../../../../platform/crypto/secrets.ts";
import { spendRateLimit } from "../../../../platform/database/rate-limit.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { after, MINUTE } from "../../../../platform/runtime/clock.ts";
import { lockShopper } from "../../customers/shoppers.ts";
import {
  allowancesOf,
  fitsBudgets,
  lockAllowances,
  reserveBudget,
  setReservations,
} from "../../promotions/budgets/allowances.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { newOffer } from "../../shopping/offers/issue.ts";
import { advanceOffer } from "../../shopping/offers/lifecycle.ts";
import { markAccepted } from "../../shopping/offers/respond.ts";
import { changeVisits } from "../../shopping/visits/change.ts";
import { lockAndExtendVisit, requireOwnOpenVisit } from "../../shopping/visits/open-visit.ts";
import { cancelOpenPayment } from "../payments/checkout.ts";
import { draftBenefits, isForTier } from "./benefits.ts";
import { loadOffersOfProof, loadProofsOfVisit } from "./loaders.ts";
import { MAX_AGE, type VerifiedProof, verifyPresentation } from "./verify.ts";

/**
 * A proof's row prevents its reuse, so the row must last until the proof is too old to be accepted. The extra minutes
 * cover a proof that is dated slightly in the future.
 */
const KEPT_FOR = MAX_AGE + 5 * MINUTE;

const hashOf = (organizationId: string, jti: string): string => sha256(`${organizationId} ${jti}`);

/**
 * Uses a proof once, and turns its benefits into saved offers. They replace those of any membership presented before.
 */
export async function presentMembership(
  runtime: Runtime,
  shopper: Caller,
  { visitId, presentation }: MembershipPresentInput,
): Promise<MembershipProof> {
  const { db, settings } = runtime;
  const now = runtime.clock();
  const { store } = await requireOwnOpenVisit(db, shopper, visitId, now);
  await spendRateLimit(db, { what: "presentations", count: settings.scansPerMinute, minutes: 1 }, shopper.id, now);
  const verified = await verifyPresentation(runtime, visitId, presentation.trim());
  const drafts = (await draftBenefits(runtime, store, now, verified.organizationId))
    .filter((draft) => isForTier(draft, verified.tier))
    .map((draft) => ({ draft, allowances: allowancesOf(draft, draft.campaign, store, now) }));

  return db.$transaction(async (tx) => {
    await lockShopper(tx, shopper.id);
    const visit = await lockAndExtendVisit(tx, { id: visitId, shopperId: shopper.id }, now, settings);
    const proof = await consumeProof(tx, verified, visitId, now);
    await cancelOpenPayment(tx, shopper.id);
    const earlierBenefits = await lockBenefitsOf(tx, shopper.id, now);
    await lockAllowances(tx, [
      ...earlierBenefits.flatMap((offer) => offer.allowances),
      ...drafts.flatMap(({ allowances }) => allowances.map(({ key }) => key)),
    ]);
    for (const offer of earlierBenefits)
      await advanceOffer(tx, offer, { state: "EXPIRED", at: now, storeId: store.id });
    await setReservations(
      tx,
      earlierBenefits.map((offer) => ({ offer, minor: 0, count: 0 })),
    );

    for (const { draft, allowances } of drafts) {
      if (!(await fitsBudgets(tx, allowances, draft.maxMinor))) continue;
      const expiresAt = new Date(Math.min(+proof.expiresAt, +(draft.benefit.endsAt ?? proof.expiresAt)));
      const offer = newOffer(visit, { ...draft, expiresAt }, { proofId: proof.id, delivered: true }, now);
      await changeVisits(tx, [{ visit, at: now, offers: [offer] }]);
      await reserveBudget(tx, offer, allowances, draft.maxMinor);
      await markAccepted(tx, offer, now);
    }
    return proof;
  });
}

/** The membership that was presented last in a visit, unless it has expired or a sale has used it. */
export async function currentMembershipOf(runtime: Runtime, visitId: string): Promise<MembershipProof | null> {
  const [last] = await loadProofsOfVisit(runtime, visitId);
  if (!last || last.expiresAt <= runtime.clock()) return null;
  const offers = await loadOffersOfProof(runtime, last.id);
  return offers.some(({ state }) => state === "REDEEMED") ? null : last;
}

/**
 * Withdraws a proof, whether or not it has been presented. Its benefits expire, except where a till is already holding
 * them for a payment.
 */
export async function withdrawProof({ db, clock }: Runtime, organizationId: string, jti: string): Promise<void> {
  const now = clock();
  await db.$transaction(async (tx) => {
    const hash = hashOf(organizationId, jti);
    const ended = { withdrawn: true, expiresAt: now };
    const { id } = await tx.membershipProof.upsert({
      where: { hash },
      create: { hash, organizationId, keptUntil: after(now, KEPT_FOR), ...ended },
      update: ended,
    });
    await tx.$executeRaw`
      UPDATE "Offer" SET "expiresAt" = least("expiresAt", ${now})
      WHERE id IN (SELECT id FROM "Offer" WHERE "proofId" = ${id} ORDER BY id FOR NO KEY UPDATE)`;
  });
}

export async function pruneProofs({ db, clock }: Runtime): Promise<void> {
  await db.membershipProof.deleteMany({ where: { keptUntil: { lt: clock() } } });
}

/** Records the proof and its nonce. Unique indexes make sure that each is used only once. */
async function consumeProof(
  tx: Transaction,
  { jti, nonce, ...verified }: VerifiedProof,
  visitId: string,
  now: Date,
): Promise<MembershipProof> {
  const hash = hashOf(verified.organizationId, jti);
  const data = { ...verified, hash, nonceHash: sha256(nonce), visitId, keptUntil: after(now, KEPT_FOR) };
  const [proof] = await tx.membershipProof.createManyAndReturn({ data, skipDuplicates: true });
  if (proof) return proof;
  const existing = await tx.membershipProof.findUnique({ where: { hash } });
  if (!existing)
    throw new Refusal("PROOF_MISDIRECTED", "This challenge has been answered. Ask for a new one.", "presentation");
  if (existing.visitId) throw new Refusal("PROOF_USED", "This proof has been used. Fetch a new one.", "presentation");
  throw new Refusal("PROOF_WITHDRAWN", "The issuer has withdrawn this proof.", "presentation");
}

async function lockBenefitsOf(tx: Transaction, shopperId: string, now: Date): Promise<Offer[]> {
  const offers = await tx.$queryRaw<Offer[]>`
    SELECT * FROM "Offer" WHERE "shopperId" = ${shopperId} AND state = 'ACCEPTED' AND "proofId" IS NOT NULL
    ORDER BY id FOR NO KEY UPDATE`;
  if (offers.some(({ heldUntil }) => heldUntil && heldUntil > now))
    throw new Refusal("OFFER_HELD", "A basket is being paid for with the membership that was presented before.");
  return offers;
}

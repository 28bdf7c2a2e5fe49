// A partner's trust and its agreements depend on its policy matching the retailer's preferences. So they are reviewed
// whenever a policy, the preferences or a term changes.
import type { Standing } from "../../../../generated/prisma/privacy/client.ts";
import { RETAILER } from "../../../../platform/access/caller.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { raiseAlert } from "../../audit/alerts.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { vocabularyOf } from "../../vocabulary/vocabulary.ts";
import { readPolicy } from "../policies/policy.ts";
import { readPreferences } from "../policies/preferences.ts";
import { isOver, withTerms } from "./agreement-terms.ts";
import { agreementConflicts } from "./conflicts.ts";
import { lockPolicies, policyConflicts, standingOf } from "./standing.ts";

/**
 * Runs a change under the lock on policies, and then reviews all partners in the same transaction. A partner whose
 * policy no longer matches loses its trust, and its agreements are suspended.
 */
export function inTransactionWithPolicyReview<T>(
  { db, clock }: Runtime,
  change: (tx: Transaction) => Promise<T>,
): Promise<T> {
  return db.$transaction(async (tx) => {
    await lockPolicies(tx);
    const result = await change(tx);
    for (const standing of await tx.standing.findMany({ where: { trusted: true } })) {
      if ((await policyConflicts(tx, standing).catch(asConflict)).length === 0) continue;
      await tx.standing.update({ where: { organizationId: standing.organizationId }, data: { trusted: false } });
    }
    await reviewAgreements(tx, clock());
    return result;
  });
}

/** Runs at start-up. A database from an earlier version, or from a backup, may have agreements that no longer match. */
export function reviewPolicies(runtime: Runtime): Promise<void> {
  return inTransactionWithPolicyReview(runtime, async () => undefined);
}

/** Validates and stores the retailer's preferences, or a partner's policy. */
export async function savePolicyDocument(
  runtime: Runtime,
  organizationId: string,
  document: string,
): Promise<Standing> {
  const read = organizationId === RETAILER ? readPreferences : readPolicy;
  read(document, await vocabularyOf(runtime.db, organizationId));
  await inTransactionWithPolicyReview(runtime, (tx) =>
    tx.standing.upsert({ where: { organizationId }, create: { organizationId, document }, update: { document } }),
  );
  return standingOf(runtime.db, organizationId);
}

/**
 * Suspends or resumes each signed agreement. The alert stays open after an agreement resumes, so that the retailer also
 * learns of a short suspension.
 */
async function reviewAgreements(tx: Transaction, now: Date): Promise<void> {
  const signed = await tx.agreement.findMany({ where: { signedAt: { not: null }, endedAt: null } });
  for (const agreement of signed.map(withTerms).filter((each) => !isOver(each, now))) {
    const { id, organizationId } = agreement;
    const policy = (await standingOf(tx, organizationId)).document ?? "";
    const conflicts = await agreementConflicts(tx, { ...agreement, policy }).catch(asConflict);
    if (conflicts.join() !== agreement.conflicts.join())
      await tx.agreement.update({ where: { id }, data: { conflicts } });
    if (conflicts.length === 0) continue;
    const message = `An agreement was suspended, as the partner's policy no longer matches. ${conflicts.join(" ")}`;
    await raiseAlert(tx, { kind: "AGREEMENT_SUSPENDED", agreementId: id, message }, now);
  }
}

/** Treats an unreadable stored document as a conflict, so that it does not block other changes or the start-up. */
function asConflict(error: unknown): string[] {
  if (!(error instanceof Refusal)) throw error;
  return [error.message];
}

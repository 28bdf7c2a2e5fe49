// An organisation's "standing" is its kind, whether the retailer trusts it, and its document. A partner's document is
// its privacy policy, and the retailer's is its privacy preferences.
import type { Standing } from "../../../../generated/prisma/privacy/client.ts";
import type { PartnerStandingInput, PolicyMatch } from "../../../../generated/schema/privacy.ts";
import { type Caller, RETAILER } from "../../../../platform/access/caller.ts";
import { ADVISORY_LOCK } from "../../../../platform/database/locks.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { vocabularyOf } from "../../vocabulary/vocabulary.ts";
import { organizationFilter, requirePartner } from "../partners.ts";
import { conflictsOf } from "../policies/match.ts";
import { readPolicy } from "../policies/policy.ts";
import { readPreferences } from "../policies/preferences.ts";

export async function standingOf(db: Transaction, organizationId: string): Promise<Standing> {
  const standing = await db.standing.findUnique({ where: { organizationId } });
  return standing ?? { organizationId, kind: "BRAND", trusted: false, document: null };
}

/** Lists the conflicts between a policy and the retailer's preferences, or `otherPreferences` if they are given. */
export async function policyConflicts(
  db: Transaction,
  { organizationId, document }: Pick<Standing, "organizationId" | "document">,
  otherPreferences?: string | null,
): Promise<string[]> {
  const preferences = otherPreferences ?? (await standingOf(db, RETAILER)).document;
  if (document === null) return ["The partner has stated no policy."];
  const vocabulary = await vocabularyOf(db, organizationId);
  const policy = readPolicy(document, vocabulary);
  return preferences === null
    ? ["The retailer has stated no preferences."]
    : conflictsOf(readPreferences(preferences, vocabulary), policy, vocabulary);
}

/** The retailer's preferences document, as it was written. */
export async function retailerPreferences({ db }: Runtime): Promise<string | null> {
  return (await standingOf(db, RETAILER)).document;
}

/** A partner always gets its own standing. Whoever manages privacy for the retailer can name any partner. */
export async function partnerStanding(
  { db }: Runtime,
  caller: Caller,
  organizationId?: string | null,
): Promise<Standing | null> {
  const id = organizationFilter(caller).organizationId ?? organizationId;
  return id && id !== RETAILER ? standingOf(db, id) : null;
}

/** Compares a policy with preferences, by default the retailer's. It stores nothing. */
export async function matchPolicy(
  { db }: Runtime,
  policy: Pick<Standing, "organizationId" | "document">,
  preferences?: string | null,
): Promise<PolicyMatch> {
  const conflicts = await policyConflicts(db, policy, preferences);
  return { conflicts, matches: conflicts.length === 0 };
}

export function requireNoConflicts(conflicts: readonly string[]): void {
  if (conflicts.length > 0) throw new Refusal("POLICY_CONFLICT", conflicts.join(" "));
}

/** Keeps policies and preferences from changing between a check for conflicts and the write that relies on it. */
export async function lockPolicies(tx: Transaction): Promise<void> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(${ADVISORY_LOCK.policies})`;
}

export async function setStanding(runtime: Runtime, input: PartnerStandingInput): Promise<Standing> {
  const organizationId = await requirePartner(runtime, input.organizationId);
  const changes = { kind: input.kind ?? undefined, trusted: input.trusted ?? undefined };
  return runtime.db.$transaction(async (tx) => {
    await lockPolicies(tx);
    if (changes.trusted) requireNoConflicts(await policyConflicts(tx, await standingOf(tx, organizationId)));
    return tx.standing.upsert({ where: { organizationId }, create: { organizationId, ...changes }, update: changes });
  });
}

import type { Transaction } from "../../runtime.ts";
import { vocabularyOf } from "../../vocabulary/vocabulary.ts";
import { declares, readPolicy } from "../policies/policy.ts";
import type { AgreementTerms } from "./agreement-terms.ts";
import { policyConflicts } from "./standing.ts";

/**
 * Why a partner's policy does not fit an agreement. The policy must match the retailer's preferences, and must declare
 * all data that the agreement gives the partner.
 */
export async function agreementConflicts(
  db: Transaction,
  { organizationId, policy, purposes, views, retentionDays }: AgreementTerms,
): Promise<string[]> {
  const withPreferences = await policyConflicts(db, { organizationId, document: policy || null });
  if (withPreferences.length > 0) return withPreferences;
  const vocabulary = await vocabularyOf(db, organizationId);
  const statements = readPolicy(policy, vocabulary);
  const data = [...new Set(views.flatMap((view) => view.data))];
  return purposes.flatMap((purpose) => {
    const undeclared = data.filter(
      (category) => !declares(statements, vocabulary, { purpose, data: category, kept: retentionDays > 0 }),
    );
    if (undeclared.length === 0) return [];
    const verb = retentionDays > 0 ? "keeping" : "using";
    return [`The policy does not declare ${verb} ${undeclared.join(", ")} for ${purpose}.`];
  });
}

// A row of `MembershipTerms` is one version of an agreement or of a member benefit. This file parses both kinds.

import { z } from "zod";
import { signatureKey } from "../../../../domain/memberships/sd-jwt.ts";
import type { MembershipTerms, Prisma } from "../../../../generated/prisma/store/client.ts";
import type { Delivery, Feed } from "../../../../platform/events/channel.ts";
import { storedRule } from "../../promotions/campaigns/rule.ts";
import type { Transaction } from "../../runtime.ts";

/** The `subject` of an agreement. The `subject` of a benefit is the benefit's id. */
export const AGREEMENT = "agreement";

/** Says that the version of a benefit with this id has come into force. */
export type BenefitEvent = Delivery<{ id: string }>;

export const BENEFIT_NEWS: Feed<{ id: string }> = {
  topic: "member-benefits",
  payload: z.object({ id: z.string() }),
  start: "next",
};

const issuer = z.object({
  hosted: z.boolean(),
  issuer: z.string(),
  vct: z.string(),
  publicKey: signatureKey,
  proofUrl: z.string().nullable(),
});
/** A benefit with no tiers is for every member. */
const benefitRule = z.object({ rule: storedRule, tiers: z.array(z.string()) });

export type Issuer = z.infer<typeof issuer>;
type BenefitRule = z.infer<typeof benefitRule>;

/** Says which issuer's proofs the retailer accepts for an organisation's members. */
export type Agreement = MembershipTerms & Issuer;
export type MemberBenefit = MembershipTerms & BenefitRule;

export const asAgreement = (row: MembershipTerms): Agreement => ({ ...row, ...issuer.parse(row.terms) });
export const asBenefit = (row: MembershipTerms): MemberBenefit => ({ ...row, ...benefitRule.parse(row.terms) });

export const AGREEMENTS_IN_FORCE = { subject: AGREEMENT, state: "IN_FORCE" } as const;

/** The agreement in force for a proof's issuer (`iss`) and credential type (`vct`). */
export async function agreementFor(db: Transaction, iss: string, vct: string): Promise<Agreement | null> {
  const names = [{ terms: { path: ["issuer"], equals: iss } }, { terms: { path: ["vct"], equals: vct } }];
  const row = await db.membershipTerms.findFirst({ where: { ...AGREEMENTS_IN_FORCE, AND: names } });
  return row && asAgreement(row);
}

/** Selects the benefits that apply now or later. A benefit applies only while its organisation has an agreement. */
export async function whereCurrent(
  db: Transaction,
  now: Date,
  organizationId?: string,
): Promise<Prisma.MembershipTermsWhereInput> {
  const agreements = await db.membershipTerms.findMany({
    where: { ...AGREEMENTS_IN_FORCE, organizationId },
    select: { organizationId: true },
  });
  return {
    organizationId: { in: agreements.map((row) => row.organizationId) },
    subject: { not: AGREEMENT },
    state: "IN_FORCE",
    OR: [{ endsAt: null }, { endsAt: { gt: now } }],
  };
}

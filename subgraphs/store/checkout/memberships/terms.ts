import { z } from "zod";
import { signatureKey } from "../../../../domain/memberships/sd-jwt.ts";
import type { MembershipTerms, Prisma } from "../../../../generated/prisma/store/client.ts";
import type { Delivery, Feed } from "../../../../platform/events/channel.ts";
import { storedRule } from "../../promotions/campaigns/rule.ts";
import type { Transaction } from "../../runtime.ts";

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
/** With no tiers, it is for every member. */
const benefitRule = z.object({ rule: storedRule, tiers: z.array(z.string()) });

export type Issuer = z.infer<typeof issuer>;
export type BenefitRule = z.infer<typeof benefitRule>;

/** Whose proofs the chain takes for an organisation. */
export type Agreement = MembershipTerms & Issuer;
export type MemberBenefit = MembershipTerms & BenefitRule;

export const asAgreement = (row: MembershipTerms): Agreement => ({ ...row, ...issuer.parse(row.terms) });
export const asBenefit = (row: MembershipTerms): MemberBenefit => ({ ...row, ...benefitRule.parse(row.terms) });

export const AGREEMENTS_IN_FORCE = { subject: AGREEMENT, state: "IN_FORCE" } as const;

export async function agreementFor(db: Transaction, iss: string, vct: string): Promise<Agreement | null> {
  const names = [{ terms: { path: ["issuer"], equals: iss } }, { terms: { path: ["vct"], equals: vct } }];
  const row = await db.membershipTerms.findFirst({ where: { ...AGREEMENTS_IN_FORCE, AND: names } });
  return row && asAgreement(row);
}

/** Benefits that hold now or later. One counts only while its organisation has an agreement. */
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

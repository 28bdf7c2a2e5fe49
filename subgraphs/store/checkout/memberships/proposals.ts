import { v7 as uuid } from "uuid";
import { z } from "zod";
import { optionalList } from "../../../../domain/campaigns/selection.ts";
import { hostedIssuer } from "../../../../domain/memberships/hosted.ts";
import { tierName } from "../../../../domain/memberships/proof.ts";
import { signatureKey, signatureKeyText } from "../../../../domain/memberships/sd-jwt.ts";
import type {
  MemberBenefitProposeInput,
  MembershipAgreementProposeInput,
  OutsideIssuerInput,
} from "../../../../generated/schema/store.ts";
import { type Caller, RETAILER } from "../../../../platform/access/caller.ts";
import { Refusal, requireFound } from "../../../../platform/errors/refusal.ts";
import { optionalText, parseInput, text } from "../../../../platform/input/parse.ts";
import { Outbound } from "../../../../platform/transport/outbound.ts";
import { requirePartner } from "../../catalogue/products/brands.ts";
import { parseAndCheckRule } from "../../promotions/campaigns/campaigns.ts";
import type { Runtime } from "../../runtime.ts";
import { inTermsTransaction, partyOf, propose } from "./negotiate.ts";
import { AGREEMENT, type Agreement, asAgreement, asBenefit, type Issuer, type MemberBenefit } from "./terms.ts";

/** The limit for one organisation. Every benefit is priced for every basket on a phone, so there must not be many. */
const MAX_OPEN_BENEFITS = 20;

const outsideInput = z.object({
  outside: z.object({
    issuer: text(500),
    vct: text(500),
    publicKey: signatureKeyText,
    proofUrl: optionalText(2000),
  } satisfies Record<keyof OutsideIssuerInput, z.ZodType>),
});

export async function proposeAgreement(
  runtime: Runtime,
  caller: Caller,
  input: MembershipAgreementProposeInput,
): Promise<Agreement> {
  const organizationId = await organizationOfProposal(runtime, caller, input);
  const terms = parseIssuer(runtime, organizationId, input);
  return asAgreement(
    await inTermsTransaction(runtime, (tx) => propose(tx, caller, { organizationId, subject: AGREEMENT, terms })),
  );
}

export async function proposeBenefit(
  runtime: Runtime,
  caller: Caller,
  input: MemberBenefitProposeInput,
): Promise<MemberBenefit> {
  const { benefitId, funderId, startsAt, endsAt, target, exclude, stores, regions, ...offer } = input;
  const now = runtime.clock();
  const organizationId = await organizationOfProposal(runtime, caller, input);
  const { tiers } = parseInput(z.object({ tiers: optionalList(tierName) }), input);
  if (endsAt && (endsAt <= now || endsAt <= (startsAt ?? now)))
    throw new Refusal("INVALID_INPUT", "A benefit must end after it begins, and not in the past.", "endsAt");
  await requirePartner(runtime, funderId, "funderId");
  const rule = await parseAndCheckRule(runtime.db, caller, {
    ...offer,
    coversAll: true,
    conditions: { ...target, exclude, stores, regions },
  });

  const proposed = await inTermsTransaction(runtime, async (tx) => {
    const subject = benefitId ?? uuid();
    const ofOrganization = { organizationId, NOT: { subject: AGREEMENT } };
    if (benefitId) {
      const { currency } = asBenefit(
        requireFound(
          await tx.membershipTerms.findFirst({ where: { ...ofOrganization, subject } }),
          "benefit",
          "benefitId",
        ),
      ).rule.terms;
      if (currency !== rule.terms.currency)
        throw new Refusal("CURRENCY_MISMATCH", `Its budgets have been counted in ${currency}.`, "currency");
    }
    const openBenefits = await tx.membershipTerms.findMany({
      where: {
        ...ofOrganization,
        subject: { not: subject },
        state: { in: ["PROPOSED", "IN_FORCE"] },
        OR: [{ endsAt: null }, { endsAt: { gt: now } }],
      },
      distinct: "subject",
    });
    if (openBenefits.length >= MAX_OPEN_BENEFITS)
      throw new Refusal("INVALID_INPUT", `An organisation can have at most ${MAX_OPEN_BENEFITS} benefits at a time.`);
    return propose(tx, caller, { organizationId, subject, terms: { rule, tiers }, funderId, startsAt, endsAt });
  });
  return asBenefit(proposed);
}

/** The organisation that a proposal is for. The retailer names one. Any other caller proposes for its own. */
async function organizationOfProposal(
  runtime: Runtime,
  caller: Caller,
  { organizationId }: { organizationId?: string | null },
): Promise<string> {
  if (partyOf(caller) !== RETAILER) return partyOf(caller);
  if (!organizationId) throw new Refusal("INVALID_INPUT", "Say which organisation it is for.", "organizationId");
  await requirePartner(runtime, organizationId, "organizationId");
  return organizationId;
}

/** The issuer of the organisation's proofs: an outside one if the input names it, or else one that Aislewise hosts. */
function parseIssuer(
  { keys, settings }: Runtime,
  organizationId: string,
  input: MembershipAgreementProposeInput,
): Issuer {
  if (!input.outside) {
    const { privateJwk, ...names } = hostedIssuer(keys, organizationId);
    return { ...names, hosted: true, publicKey: signatureKey.parse(privateJwk), proofUrl: null };
  }
  const { proofUrl, ...outsideIssuer } = parseInput(outsideInput, input).outside;
  if (outsideIssuer.issuer.startsWith("urn:aislewise:"))
    throw new Refusal("INVALID_INPUT", "This name is kept for hosted issuers.", "outside", "issuer");
  return {
    ...outsideIssuer,
    hosted: false,
    proofUrl: proofUrl && new Outbound(settings.issuerHosts).requireAllowed(proofUrl, "outside", "proofUrl"),
  };
}

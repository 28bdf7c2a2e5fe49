import { jwtVerify, SignJWT } from "jose";
import { v7 as uuid } from "uuid";
import { z } from "zod";
import { encryptTo, SIMULATED_DIALLER } from "../../../../domain/agreements/call.ts";
import { type Acceptance, AGREEMENT_TYPE, acceptance } from "../../../../domain/agreements/signature.ts";
import type {
  ServiceAgreement,
  ServiceAgreementInput,
  ServiceAgreementSignInput,
} from "../../../../generated/schema/privacy.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { verifyingKey } from "../../../../platform/crypto/key-pairs.ts";
import { type Connection, type PageArguments, paginate } from "../../../../platform/database/pagination.ts";
import { Refusal, requireFound } from "../../../../platform/errors/refusal.ts";
import { list, parseInput, wholeNumberOr } from "../../../../platform/input/parse.ts";
import { after, DAY, epochSeconds } from "../../../../platform/runtime/clock.ts";
import { organizationFilter, representedOrganization, requirePartner } from "../../profile/partners.ts";
import { type Agreement, type AgreementTerms, isOver, withTerms } from "../../profile/standing/agreement-terms.ts";
import { agreementConflicts } from "../../profile/standing/conflicts.ts";
import { lockPolicies, requireNoConflicts, standingOf } from "../../profile/standing/standing.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { DIALLER, readViews, TELEMARKETING_VIEWS } from "../../vocabulary/stages.ts";
import { vocabularyOf } from "../../vocabulary/vocabulary.ts";
import { endCampaigns } from "../work/campaigns.ts";

const COUNTERSIGNATURE_TYPE = "aislewise-countersignature+jwt";

const agreementInput = z.object({
  purposes: list(z.string(), 20).min(1, "must not be empty"),
  leasesPerHour: wholeNumberOr(600, 1, 100_000),
  retentionDays: wholeNumberOr(30, 0, 3650),
});

/** Lists the agreements that the caller may see, newest first. */
export function listAgreements({ db }: Runtime, caller: Caller, args: PageArguments): Promise<Connection<Agreement>> {
  return paginate(args, "id", async (page) => {
    const rows = await db.agreement.findMany({ ...page, where: organizationFilter(caller), orderBy: { id: "desc" } });
    return rows.map(withTerms);
  });
}

/** For an id that a foreign key guarantees. It does not check who is asking. */
export async function agreementById({ db }: Runtime, id: string): Promise<Agreement> {
  return withTerms(await db.agreement.findUniqueOrThrow({ where: { id } }));
}

export function agreementState(agreement: Agreement, now: Date): ServiceAgreement["state"] {
  if (isOver(agreement, now)) return "ENDED";
  return agreement.signedAt ? "SIGNED" : "PROPOSED";
}

export async function proposeAgreement(runtime: Runtime, input: ServiceAgreementInput): Promise<Agreement> {
  const { db } = runtime;
  const organizationId = await requirePartner(runtime, input.organizationId);
  const vocabulary = await vocabularyOf(db);
  const { purposes, ...limits } = parseInput(agreementInput, input);
  const startsAt = input.startsAt ?? runtime.clock();
  const terms: AgreementTerms = {
    id: uuid(),
    organizationId,
    purposes: [...new Set(purposes.map((name, index) => vocabulary.require("PURPOSE", name, "purposes", index)))],
    views: readViews(vocabulary, input.views ?? TELEMARKETING_VIEWS, "views"),
    ...limits,
    otherSoftware: input.otherSoftware ?? false,
    startsAt,
    endsAt: input.endsAt ?? after(startsAt, 365 * DAY),
    policy: (await standingOf(db, organizationId)).document ?? "",
  };
  if (
    terms.endsAt <= startsAt ||
    terms.endsAt <= runtime.clock() ||
    terms.endsAt > after(runtime.clock(), 100 * 365 * DAY)
  ) {
    throw new Refusal(
      "INVALID_INPUT",
      "An agreement ends after it begins, and within the next hundred years.",
      "endsAt",
    );
  }
  if (terms.views.every(({ data }) => data.length === 0))
    throw new Refusal("INVALID_INPUT", "No view has any data.", "views");
  requireNoConflicts(await agreementConflicts(db, terms));
  return withTerms(await db.agreement.create({ data: { id: terms.id, organizationId, text: JSON.stringify(terms) } }));
}

/** Stores the partner's signature, and countersigns for the retailer. Sending the same signature again is harmless. */
export async function signAgreement(
  runtime: Runtime,
  caller: Caller,
  input: ServiceAgreementSignInput,
): Promise<Agreement> {
  const { db, signer } = runtime;
  const now = runtime.clock();
  const where = { id: input.agreementId, organizationId: representedOrganization(caller) };
  const read = async (from: Transaction): Promise<Agreement> =>
    withTerms(requireFound(await from.agreement.findUnique({ where }), "agreement", "agreementId"));
  await checkAcceptance(runtime, await read(db), await openSignature(input.signature, caller));

  return db.$transaction(async (tx) => {
    await lockPolicies(tx);
    const agreement = await read(tx);
    if (agreement.partnerSignature === input.signature) return agreement;
    if (agreement.signedAt || isOver(agreement, now))
      throw new Refusal("STATE_CONFLICT", "This is no open proposal.", "agreementId");
    if ((await standingOf(tx, where.organizationId)).document !== agreement.policy) {
      throw new Refusal(
        "POLICY_CONFLICT",
        "The policy has changed since this proposal. Ask the retailer for a new one.",
      );
    }
    requireNoConflicts(await agreementConflicts(tx, agreement));
    const chainSignature = await new SignJWT({ agreement: input.signature, iat: epochSeconds(now) })
      .setProtectedHeader({ alg: "EdDSA", typ: COUNTERSIGNATURE_TYPE })
      .sign(signer.privateKey);
    return withTerms(
      await tx.agreement.update({ where, data: { partnerSignature: input.signature, chainSignature, signedAt: now } }),
    );
  });
}

/** Also ends the agreement's campaigns. */
export function endAgreement({ db, clock }: Runtime, caller: Caller, id: string): Promise<Agreement> {
  return db.$transaction(async (tx) => {
    await lockPolicies(tx);
    const { endedAt } = requireFound(
      await tx.agreement.findFirst({ where: { id, ...organizationFilter(caller) } }),
      "agreement",
      "agreementId",
    );
    const agreement = withTerms(await tx.agreement.update({ where: { id }, data: { endedAt: endedAt ?? clock() } }));
    await endCampaigns(tx, {}, agreement, clock());
    return agreement;
  });
}

async function openSignature(signature: string, { hops: [own] }: Caller): Promise<Acceptance> {
  const options = { algorithms: ["EdDSA"], typ: AGREEMENT_TYPE };
  const verified = await jwtVerify(signature, verifyingKey(own?.publicKey ?? ""), options).catch(() => {
    throw new Refusal("INVALID_INPUT", "This is not an agreement signed with your contract's key.", "signature");
  });
  return parseInput(acceptance, verified.payload);
}

async function checkAcceptance({ outbound }: Runtime, agreement: Agreement, accepted: Acceptance): Promise<void> {
  const { text, encryptionKey, diallerUrl } = accepted;
  if (text !== agreement.text)
    throw new Refusal("INVALID_INPUT", "The signature is on other terms than these.", "signature");
  await encryptTo({ ...encryptionKey }, "").catch(() => {
    throw new Refusal("INVALID_INPUT", "Nothing can be encrypted to this key.", "encryptionKey");
  });
  if (!diallerUrl && agreement.views.some(({ role }) => role === DIALLER)) {
    throw new Refusal("INVALID_INPUT", "These terms have a view for a dialler. Say where it is.", "diallerUrl");
  }
  if (diallerUrl && diallerUrl !== SIMULATED_DIALLER) outbound.requireAllowed(diallerUrl);
}

// A member is identified by a key that only their phone has. So no shopper's account is ever tied to a membership.
import { z } from "zod";
import { hostedIssuer } from "../../../../domain/memberships/hosted.ts";
import { issueMembershipProof } from "../../../../domain/memberships/proof.ts";
import { signatureKeyText } from "../../../../domain/memberships/sd-jwt.ts";
import type { Member } from "../../../../generated/prisma/identity/client.ts";
import type { MemberProofIssueInput } from "../../../../generated/schema/identity.ts";
import { normalizeCode } from "../../../../platform/crypto/codes.ts";
import { randomSecret, sha256 } from "../../../../platform/crypto/secrets.ts";
import { type Rate, spendRateLimit } from "../../../../platform/database/rate-limit.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { parseInput } from "../../../../platform/input/parse.ts";
import type { Runtime } from "../../runtime.ts";
import { currentGrantId } from "../contracts/terms.ts";
import { holderOfGrant } from "../grants/holder.ts";
import { changeMember, NO_PROOF } from "./members.ts";

const PROOF_RATE: Rate = { what: "proofs for one member", count: 60, minutes: 60 };

/** Exchanges a linking code for a member key. The key of any phone that was linked before stops working. */
export async function linkMember(runtime: Runtime, code: string): Promise<{ memberKey: string; standing: Member }> {
  const memberKey = randomSecret("awm_");
  const where = { codeHash: sha256(normalizeCode(code)), codeExpiresAt: { gt: runtime.clock() } };
  const standing = await changeMember(
    runtime,
    async () =>
      (await runtime.db.member.findFirst({ where })) ??
      refuse("This code is wrong, used or too old. Ask the organisation for a new one.", "code"),
    async () => ({ keyHash: sha256(memberKey), codeHash: null, codeExpiresAt: null }),
  );
  return { memberKey, standing };
}

export function findMemberByKey({ db }: Runtime, memberKey: string): Promise<Member | null> {
  return db.member.findUnique({ where: { keyHash: sha256(memberKey) } });
}

/** Issues a membership proof, which replaces the member's previous proof. */
export async function issueProof(runtime: Runtime, input: MemberProofIssueInput): Promise<string> {
  const { holderKey } = parseInput(z.object({ holderKey: signatureKeyText }), input);
  const now = runtime.clock();
  let proof = "";
  await changeMember(
    runtime,
    async () =>
      (await findMemberByKey(runtime, input.memberKey)) ??
      refuse("This phone is no longer linked to the membership.", "memberKey"),
    async ({ id, organizationId, tier, suspended }) => {
      if (suspended) throw new Refusal("MEMBER_SUSPENDED", "The organisation has suspended this membership.");
      if (!(await isHosted(runtime, organizationId)))
        throw new Refusal("ISSUER_UNKNOWN", "The organisation no longer has a contract with this retailer.");
      await spendRateLimit(runtime.db, PROOF_RATE, id, now);
      const issued = await issueMembershipProof(hostedIssuer(runtime.keys, organizationId), { holderKey, tier }, now);
      proof = issued.proof;
      return { proofId: issued.id, proofExpiresAt: issued.expiresAt };
    },
  );
  return proof;
}

/** A proof's id could tie a member to a sale, so it is deleted once the proof has expired and needs no withdrawal. */
export async function pruneExpiredProofs({ db, clock }: Runtime): Promise<void> {
  await db.member.updateMany({ where: { proofExpiresAt: { lt: clock() } }, data: NO_PROOF });
}

/** Whether the organisation has a valid contract that lets it keep its members here. */
async function isHosted(runtime: Runtime, organizationId: string): Promise<boolean> {
  const contracts = await runtime.db.contract.findMany({
    where: { organizationId, rights: { has: "MEMBERS_MANAGE" } },
  });
  const holders = await Promise.all(contracts.map((contract) => holderOfGrant(runtime, currentGrantId(contract))));
  return holders.some(Boolean);
}

function refuse(message: string, field: string): never {
  throw new Refusal("CREDENTIALS_INVALID", message, field);
}

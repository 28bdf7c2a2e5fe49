import { memberRow } from "../../../../domain/imports/rows.ts";
import { HostedProofWithdraw } from "../../../../generated/operations/subgraphs.ts";
import type { Member, Prisma } from "../../../../generated/prisma/identity/client.ts";
import type { MemberSaveInput } from "../../../../generated/schema/identity.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { randomCode } from "../../../../platform/crypto/codes.ts";
import { sha256 } from "../../../../platform/crypto/secrets.ts";
import { found } from "../../../../platform/errors/refusal.ts";
import { parseInput } from "../../../../platform/input/parse.ts";
import { after, DAY } from "../../../../platform/runtime/clock.ts";
import { ask } from "../../../../platform/transport/ask.ts";
import type { Runtime } from "../../runtime.ts";
import { storedName } from "./names.ts";

const CODE_LIFETIME = 30 * DAY;

export const NO_PROOF = { proofId: null, proofExpiresAt: null };

export function membersOf({ organizationId }: Caller): { organizationId: string } {
  return { organizationId: organizationId ?? "" };
}

/** Grants a membership, or changes the one with that number. */
export async function saveMember(runtime: Runtime, caller: Caller, input: MemberSaveInput): Promise<Member> {
  const { number, name, tier } = parseInput(memberRow.omit({ suspended: true }), input);
  const key = { ...membersOf(caller), number };
  const data = { tier, ...storedName(runtime, key.organizationId, name) };
  const [created] = await runtime.db.member.createManyAndReturn({ data: { ...key, ...data }, skipDuplicates: true });
  return (
    created ??
    changeMember(
      runtime,
      () => ownMember(runtime, key),
      async () => data,
    )
  );
}

export function suspendMember(runtime: Runtime, caller: Caller, id: string, suspended: boolean): Promise<Member> {
  return changeMember(
    runtime,
    () => ownMember(runtime, { ...membersOf(caller), id }),
    async () => ({ suspended }),
  );
}

export async function removeMember(runtime: Runtime, caller: Caller, id: string): Promise<void> {
  await suspendMember(runtime, caller, id, true);
  await runtime.db.member.deleteMany({ where: { id } });
}

/** A code that links one phone, once. It has 80 random bits, so guessing needs no throttle. */
export async function issueMemberCode(runtime: Runtime, caller: Caller, id: string): Promise<string> {
  const code = randomCode(16);
  await ownMember(runtime, { ...membersOf(caller), id });
  await runtime.db.member.update({
    where: { id },
    data: { codeHash: sha256(code), codeExpiresAt: after(runtime.clock(), CODE_LIFETIME) },
  });
  return code;
}

/**
 * Every change of a member ends their live proof. The store hears first, and the change holds only if no other came
 * between. So a proof that is no longer on a member's row has been withdrawn, wherever a crash falls.
 */
export async function changeMember(
  { db, peers, clock }: Runtime,
  read: () => Promise<Member>,
  change: (member: Member) => Promise<Prisma.MemberUpdateManyMutationInput>,
): Promise<Member> {
  for (;;) {
    const member = await read();
    const { id, revision, organizationId, proofId, proofExpiresAt } = member;
    const data = { ...NO_PROOF, ...(await change(member)), revision: revision + 1 };
    if (proofId && proofExpiresAt && proofExpiresAt > clock())
      await ask(peers.store, HostedProofWithdraw, { organizationId, proofId });
    const [changed] = await db.member.updateManyAndReturn({ where: { id, revision }, data });
    if (changed) return changed;
  }
}

async function ownMember({ db }: Runtime, where: Prisma.MemberWhereInput): Promise<Member> {
  return found(await db.member.findFirst({ where }), "member", "memberId");
}

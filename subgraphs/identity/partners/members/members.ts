import { memberRow } from "../../../../domain/imports/rows.ts";
import { HostedProofWithdraw } from "../../../../generated/operations/subgraphs.ts";
import type { Member, Prisma } from "../../../../generated/prisma/identity/client.ts";
import type { MemberSaveInput } from "../../../../generated/schema/identity.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { randomCode } from "../../../../platform/crypto/codes.ts";
import { sha256 } from "../../../../platform/crypto/secrets.ts";
import { containing } from "../../../../platform/database/containing.ts";
import { type Connection, type PageArguments, paginate } from "../../../../platform/database/pagination.ts";
import { requireFound } from "../../../../platform/errors/refusal.ts";
import { parseInput } from "../../../../platform/input/parse.ts";
import { after, DAY } from "../../../../platform/runtime/clock.ts";
import { ask } from "../../../../platform/transport/ask.ts";
import type { Runtime } from "../../runtime.ts";
import { nameWords, storedName } from "./names.ts";

const CODE_LIFETIME = 30 * DAY;

export const NO_PROOF = { proofId: null, proofExpiresAt: null };

/** The filter for the members of the caller's organisation. */
export function membersOf({ organizationId }: Caller): { organizationId: string } {
  return { organizationId: organizationId ?? "" };
}

/** A search matches a part of a member's number, or whole words of their name, as names are stored encrypted. */
export function listMembers(
  runtime: Runtime,
  caller: Caller,
  { search, ...args }: PageArguments & { search?: string | null },
): Promise<Connection<Member>> {
  const words = nameWords(runtime, membersOf(caller).organizationId, search ?? "");
  const byName = words.length > 0 ? [{ nameWords: { hasEvery: words } }] : [];
  const matches = search ? { OR: [...byName, { number: containing(search) }] } : {};
  return paginate(args, "id", (page) =>
    runtime.db.member.findMany({
      ...page,
      where: { ...membersOf(caller), ...matches },
      orderBy: [{ number: "asc" }, { id: "asc" }],
    }),
  );
}

/** Creates a member, or updates the member with that number. */
export async function saveMember(runtime: Runtime, caller: Caller, input: MemberSaveInput): Promise<Member> {
  const { number, name, tier, ...unstored } = parseInput(memberRow.omit({ suspended: true }), input);
  // Fails to compile if the row gets a field that this function does not store.
  unstored satisfies Record<string, never>;
  const key = { ...membersOf(caller), number };
  const data = { tier, ...storedName(runtime, key.organizationId, name) };
  const [created] = await runtime.db.member.createManyAndReturn({ data: { ...key, ...data }, skipDuplicates: true });
  return (
    created ??
    changeMember(
      runtime,
      () => requireMember(runtime, key),
      async () => data,
    )
  );
}

export function suspendMember(runtime: Runtime, caller: Caller, id: string, suspended: boolean): Promise<Member> {
  return changeMember(
    runtime,
    () => requireMember(runtime, { ...membersOf(caller), id }),
    async () => ({ suspended }),
  );
}

export async function removeMember(runtime: Runtime, caller: Caller, id: string): Promise<void> {
  await suspendMember(runtime, caller, id, true);
  await runtime.db.member.deleteMany({ where: { id } });
}

/** Issues a code that links one phone to the membership, once. It has 80 random bits, so it needs no rate limit. */
export async function issueMemberCode(runtime: Runtime, caller: Caller, id: string): Promise<string> {
  const code = randomCode(16);
  await requireMember(runtime, { ...membersOf(caller), id });
  await runtime.db.member.update({
    where: { id },
    data: { codeHash: sha256(code), codeExpiresAt: after(runtime.clock(), CODE_LIFETIME) },
  });
  return code;
}

/**
 * Changes a member, and withdraws their current proof. The proof is withdrawn at the store subgraph first. The row is
 * then updated only if its revision is unchanged; otherwise everything is tried again. So an unexpired proof that is no
 * longer on the member's row has always been withdrawn, even after a crash.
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

async function requireMember({ db }: Runtime, where: Prisma.MemberWhereInput): Promise<Member> {
  return requireFound(await db.member.findFirst({ where }), "member", "memberId");
}

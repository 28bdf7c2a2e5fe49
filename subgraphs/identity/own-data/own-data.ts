import { sha256 } from "../../../platform/crypto/secrets.ts";
import { forgetRatesOf } from "../../../platform/database/rate-limit.ts";
import type { Runtime } from "../runtime.ts";
import { revoking } from "../tokens/revocations.ts";

export async function exportAccount({ db }: Runtime, id: string): Promise<string> {
  const select = { id: true, email: true, sessions: { select: { expiresAt: true } } };
  return JSON.stringify(await db.account.findFirst({ where: { id, kind: "SHOPPER" }, select }));
}

export function eraseAccount(runtime: Runtime, id: string): Promise<void> {
  return revoking(runtime, async (tx, revoke) => {
    // The lock keeps a sign-in from adding a session meanwhile.
    await tx.$executeRaw`SELECT FROM "Account" WHERE id = ${id} FOR UPDATE`;
    const account = await tx.account.findFirst({ where: { id, kind: "SHOPPER" }, include: { sessions: true } });
    if (!account) return;
    // Revoking by session leaves the account's id out of the events.
    for (const session of account.sessions) await revoke(session.id);
    await tx.session.deleteMany({ where: { accountId: id } });
    await tx.account.delete({ where: { id } });
    await forgetRatesOf(tx, sha256(account.email ?? id));
  });
}

/** The partners that a shopper should be told of. */
export async function gateUsers({ db, clock }: Runtime): Promise<string[]> {
  const contracts = await db.contract.findMany({
    where: { endsAt: { gt: clock() }, rights: { hasSome: ["PROFILES_READ", "WORK_PERFORM"] } },
    distinct: "organizationId",
    orderBy: { organization: { name: "asc" } },
  });
  return contracts.map((contract) => contract.organizationId);
}

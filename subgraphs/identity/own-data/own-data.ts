import { eraseRows, exportRows } from "../../../platform/own-data/rows.ts";
import { emailOf } from "../accounts/accounts/emails.ts";
import { endSessions } from "../accounts/accounts/sessions.ts";
import type { Runtime } from "../runtime.ts";
import { inTransactionWithRevocations } from "../tokens/revocations.ts";
import { TABLES } from "./tables.ts";

export async function exportAccount(runtime: Runtime, id: string): Promise<string> {
  const include = { sessions: { select: { expiresAt: true } } };
  const account = await runtime.db.account.findFirst({ where: { id, kind: "SHOPPER" }, include });
  return JSON.stringify(
    account && {
      id,
      email: emailOf(runtime, account),
      emailVerified: account.emailVerified,
      sessions: account.sessions,
    },
  );
}

export async function exportTables(runtime: Runtime, id: string): Promise<string> {
  return JSON.stringify(await exportRows(runtime, TABLES, { shopper: id }));
}

export function eraseAccount(runtime: Runtime, id: string): Promise<void> {
  return inTransactionWithRevocations(runtime, async (tx, revoke) => {
    // The lock stops a concurrent sign-in from adding a session.
    await tx.$executeRaw`SELECT FROM "Account" WHERE id = ${id} FOR UPDATE`;
    if (await tx.account.findFirst({ where: { id, kind: { not: "SHOPPER" } } })) return;
    await endSessions(tx, revoke, { accountId: id });
    await eraseRows(tx, TABLES, { shopper: id });
  });
}

/**
 * Disables up to `first` guests who have no session left, and returns their ids. Such a guest can never sign in again.
 * Disabling the account stops a sign-up that is still in progress from taking it over.
 */
export async function closeIdleGuests({ db, clock }: Runtime, first: number): Promise<string[]> {
  const now = clock();
  const guests = await db.$queryRaw<{ id: string }[]>`
    UPDATE "Account" SET "disabledAt" = ${now} WHERE "emailHash" IS NULL AND id IN (
      SELECT id FROM "Account" AS account WHERE "emailHash" IS NULL AND kind = 'SHOPPER'
        AND NOT EXISTS (SELECT FROM "Session" WHERE "accountId" = account.id AND "expiresAt" > ${now})
      LIMIT ${first} FOR NO KEY UPDATE SKIP LOCKED)
    RETURNING id`;
  return guests.map(({ id }) => id);
}

/**
 * The ids of the partners whose contracts let them read personal data through the privacy gate. Shoppers see this list.
 */
export async function gateUsers({ db, clock }: Runtime): Promise<string[]> {
  const contracts = await db.contract.findMany({
    where: { endsAt: { gt: clock() }, rights: { hasSome: ["PROFILES_READ", "WORK_PERFORM"] } },
    distinct: "organizationId",
    orderBy: { organization: { name: "asc" } },
  });
  return contracts.map((contract) => contract.organizationId);
}

import type { SetupCompleteInput } from "../../../../generated/schema/identity.ts";
import { sameSecret } from "../../../../platform/crypto/secrets.ts";
import { ADVISORY_LOCK } from "../../../../platform/database/locks.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { parseInput } from "../../../../platform/input/parse.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { createAccount, prepareLogin } from "./accounts.ts";
import { openSession, type SessionTokens } from "./sessions.ts";
import { nameInput } from "./staff.ts";

/** The code for creating the first administrator, or null once there is one. Every replica derives the same code. */
export async function setupCode(runtime: Runtime, db: Transaction = runtime.db): Promise<string | null> {
  if (await db.account.findFirst({ where: { kind: "ADMIN" } })) return null;
  return runtime.keys("setup code").export().toString("hex").slice(0, 32);
}

export async function completeSetup(runtime: Runtime, input: SetupCompleteInput): Promise<SessionTokens> {
  await requireCode(runtime, runtime.db, input.code);
  const account = { ...parseInput(nameInput, input), ...(await prepareLogin(runtime, input)) };
  return runtime.db.$transaction(async (tx) => {
    await tx.$executeRaw`SELECT pg_advisory_xact_lock(${ADVISORY_LOCK.firstAdministrator})`;
    await requireCode(runtime, tx, input.code);
    return openSession(runtime, tx, (await createAccount(tx, { kind: "ADMIN", ...account })).id);
  });
}

async function requireCode(runtime: Runtime, db: Transaction, typedCode: string): Promise<void> {
  const code = await setupCode(runtime, db);
  if (code === null) throw new Refusal("CREDENTIALS_INVALID", "There is an administrator already. Sign in.", "code");
  if (!sameSecret(code, typedCode.trim())) {
    throw new Refusal("CREDENTIALS_INVALID", "This is not the code that the server printed.", "code");
  }
}

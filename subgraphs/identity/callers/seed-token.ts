import type { MutationTokenSeedArgs } from "../../../generated/schema/identity.ts";
import { after, HOUR } from "../../../platform/runtime/clock.ts";
import { openSession } from "../accounts/accounts/sessions.ts";
import type { Runtime } from "../runtime.ts";
import { type IssuedToken, issueToken } from "../tokens/issue.ts";

/** Issues a token for an account, a till or a grant without a sign-in, for the internal `tokenSeed` mutation. */
export async function seedToken(runtime: Runtime, { kind, id, hours }: MutationTokenSeedArgs): Promise<IssuedToken> {
  const expiresAt = after(runtime.clock(), hours * HOUR);
  if (kind === "TILL") return issueToken(runtime.db, { tillId: id }, expiresAt);
  if (kind === "PARTNER") return issueToken(runtime.db, { grantId: id }, expiresAt);
  return (await openSession(runtime, runtime.db, id, expiresAt)).token;
}

import type { Account, Session, Till } from "../../../generated/prisma/identity/client.ts";
import { ANONYMOUS, type Caller, RETAILER } from "../../../platform/access/caller.ts";
import { sha256 } from "../../../platform/crypto/secrets.ts";
import type { Bearer, Holder } from "../partners/grants/holder.ts";
import { resolveGrantHolder } from "../partners/grants/holder.ts";
import type { Runtime } from "../runtime.ts";
import { RIGHTS_OF } from "./roles.ts";

/**
 * Who holds a token. Null if the token is unknown or has expired, or if its session, account, till or grant has ended.
 */
export async function bearerOf(runtime: Runtime, value: string): Promise<Bearer | null> {
  const token = await runtime.db.accessToken.findUnique({
    where: { hash: sha256(value) },
    include: { session: { include: { account: true } }, till: true, grant: true },
  });
  if (!token) return null;

  const { session, till, grant } = token;
  const holder =
    (session && sessionHolder(session)) ??
    (till && tillHolder(till)) ??
    (grant && (await resolveGrantHolder(runtime, grant)));
  if (!holder) return null;
  const expiresAt = holder.expiresAt && holder.expiresAt < token.expiresAt ? holder.expiresAt : token.expiresAt;
  return expiresAt > runtime.clock() ? { ...holder, expiresAt } : null;
}

function sessionHolder({ id: sessionId, expiresAt, account }: Session & { account: Account }): Holder | null {
  if (account.disabledAt) return null;
  const { id, kind, storeId } = account;
  const guest = account.emailHash === null;
  const caller: Caller = {
    ...ANONYMOUS,
    kind,
    guest,
    id,
    sessionId,
    rights: RIGHTS_OF[guest ? "GUEST" : kind],
    limits: storeId ? [{ stores: [storeId] }] : [],
    organizationId: kind === "SHOPPER" ? null : RETAILER,
  };
  return { caller, expiresAt, revocableBy: [sessionId, id] };
}

function tillHolder({ id, storeId, disabledAt }: Till): Holder | null {
  if (disabledAt) return null;
  const limits = [{ stores: [storeId] }];
  return {
    caller: { ...ANONYMOUS, kind: "TILL", id, rights: RIGHTS_OF.TILL, limits, organizationId: RETAILER },
    revocableBy: [id],
  };
}

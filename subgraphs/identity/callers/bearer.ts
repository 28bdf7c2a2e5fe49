import { delegable } from "../../../domain/grants/grant.ts";
import { effectOf, holderId } from "../../../domain/grants/verify-chain.ts";
import type { Account, Grant, Session, Till } from "../../../generated/prisma/identity/client.ts";
import { ANONYMOUS, type Caller, CHAIN } from "../../../platform/access/caller.ts";
import { sha256 } from "../../../platform/crypto/secrets.ts";
import { currentGrantId, termsOf } from "../partners/contracts/terms.ts";
import { claimsOf, lineageOf, objectionTo } from "../partners/grants/grants.ts";
import type { Runtime } from "../runtime.ts";
import { RIGHTS_OF } from "./roles.ts";

export interface Bearer {
  caller: Caller;
  expiresAt: Date;
  /** The ids whose revocation ends the token. */
  revocableBy: string[];
}

/** Who holds a token. Null when it is unknown, or when it or anything that it rests on has ended. */
export async function bearerOf(runtime: Runtime, value: string): Promise<Bearer | null> {
  const token = await runtime.db.accessToken.findUnique({
    where: { hash: sha256(value) },
    include: { session: { include: { account: true } }, till: true, grant: true },
  });
  if (!token) return null;

  const { session, till, grant } = token;
  const holder = (session && signedIn(session)) ?? (till && atTill(till)) ?? (grant && (await granted(runtime, grant)));
  if (!holder) return null;
  const expiresAt = holder.expiresAt && holder.expiresAt < token.expiresAt ? holder.expiresAt : token.expiresAt;
  return expiresAt > runtime.clock() ? { ...holder, expiresAt } : null;
}

type Holder = Omit<Bearer, "expiresAt"> & { expiresAt?: Date };

function signedIn({ id: sessionId, expiresAt, account }: Session & { account: Account }): Holder | null {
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
    organizationId: kind === "SHOPPER" ? null : CHAIN,
  };
  return { caller, expiresAt, revocableBy: [sessionId, id] };
}

function atTill({ id, storeId, disabledAt }: Till): Holder | null {
  if (disabledAt) return null;
  const limits = [{ stores: [storeId] }];
  return {
    caller: { ...ANONYMOUS, kind: "TILL", id, rights: RIGHTS_OF.TILL, limits, organizationId: CHAIN },
    revocableBy: [id],
  };
}

/** The partner's own link stands for its contract, whose terms are read as they are now. */
async function granted({ db, clock }: Runtime, grant: Grant): Promise<Holder | null> {
  const links = await lineageOf(db, grant);
  const contract = await db.contract.findUnique({ where: { id: grant.contractId } });
  if (!contract || objectionTo(links, contract, clock())) return null;

  const claims = links.map((link, depth) => ({ ...claimsOf(link), ...(depth === 0 && termsOf(contract)) }));
  const { rights, limits, expiresAt } = effectOf(claims);
  const caller: Caller = {
    kind: "PARTNER",
    id: holderId(grant.organizationId, claims),
    // Whoever can sign a grant on must be able to take it back.
    rights: [...rights, "GRANTS_REVOKE"],
    limits,
    organizationId: grant.organizationId,
    hops: claims.map((link, depth) => {
      const grantId = grant.lineage[depth] ?? "";
      return {
        grantId,
        holder: link.sub,
        rights: delegable(link.rights),
        account: depth === 0 ? contract.id : grantId,
        holderId: holderId(grant.organizationId, claims.slice(0, depth + 1)),
        publicKey: link.cnf.jwk.x,
        inHouse: link.inHouse ?? false,
      };
    }),
    sessionId: null,
  };
  return { caller, expiresAt, revocableBy: [contract.id, ...grant.lineage] };
}

/** Who acts under a grant now, for work that goes on without a token. A partner's own grant passes to its next key. */
export async function holderOfGrant(runtime: Runtime, id: string): Promise<Caller | null> {
  const { db, clock } = runtime;
  let grant = await db.grant.findUnique({ where: { id } });
  if (grant?.retiredAt) {
    const contract = await db.contract.findUniqueOrThrow({ where: { id: grant.contractId } });
    grant = await db.grant.findUnique({ where: { id: currentGrantId(contract) } });
  }
  const holder = grant && (await granted(runtime, grant));
  return holder?.expiresAt && holder.expiresAt > clock() ? holder.caller : null;
}

import { delegable } from "../../../../domain/grants/grant.ts";
import { effectOf, holderId } from "../../../../domain/grants/verify-chain.ts";
import type { Grant } from "../../../../generated/prisma/identity/client.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import type { Runtime } from "../../runtime.ts";
import { currentGrantId, termsOf } from "../contracts/terms.ts";
import { claimsOf, lineageOf, whyInvalid } from "./grants.ts";

/** The holder of a valid token. */
export interface Bearer {
  caller: Caller;
  expiresAt: Date;
  /** The ids whose revocation ends the token. */
  revocableBy: string[];
}

/** A bearer before the token's own expiry is applied. A till has no expiry of its own. */
export type Holder = Omit<Bearer, "expiresAt"> & { expiresAt?: Date };

/**
 * The caller that a grant stands for, or null if the grant is invalid. The first link gets the contract's current
 * terms. The returned `expiresAt` is not checked here.
 */
export async function resolveGrantHolder({ db, clock }: Runtime, grant: Grant): Promise<Holder | null> {
  const links = await lineageOf(db, grant);
  const contract = await db.contract.findUnique({ where: { id: grant.contractId } });
  if (!contract || whyInvalid(links, contract, clock())) return null;

  const claims = links.map((link, depth) => ({ ...claimsOf(link), ...(depth === 0 && termsOf(contract)) }));
  const { rights, limits, expiresAt } = effectOf(claims);
  const caller: Caller = {
    kind: "PARTNER",
    id: holderId(grant.organizationId, claims),
    // Every holder can delegate its grant, so every holder must be able to revoke what it has delegated.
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

/**
 * The caller that a grant stands for now, for background work that has no token. If the contract's key has been
 * replaced, the contract's current grant is used instead.
 */
export async function holderOfGrant(runtime: Runtime, id: string): Promise<Caller | null> {
  const { db, clock } = runtime;
  let grant = await db.grant.findUnique({ where: { id } });
  if (grant?.retiredAt) {
    const contract = await db.contract.findUniqueOrThrow({ where: { id: grant.contractId } });
    grant = await db.grant.findUnique({ where: { id: currentGrantId(contract) } });
  }
  const holder = grant && (await resolveGrantHolder(runtime, grant));
  return holder?.expiresAt && holder.expiresAt > clock() ? holder.caller : null;
}

import { delegable } from "../../../../domain/grants/grant.ts";
import { effectOf, holderId } from "../../../../domain/grants/verify-chain.ts";
import type { Grant } from "../../../../generated/prisma/identity/client.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import type { Runtime } from "../../runtime.ts";
import { currentGrantId, termsOf } from "../contracts/terms.ts";
import { claimsOf, lineageOf, objectionTo } from "./grants.ts";

export interface Bearer {
  caller: Caller;
  expiresAt: Date;
  /** The ids whose revocation ends the token. */
  revocableBy: string[];
}

export type Holder = Omit<Bearer, "expiresAt"> & { expiresAt?: Date };

/** The partner's own link stands for its contract, whose terms are read as they are now. */
export async function granted({ db, clock }: Runtime, grant: Grant): Promise<Holder | null> {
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

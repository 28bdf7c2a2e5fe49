import { verifyProof } from "../../../../domain/grants/proof.ts";
import { effectOf } from "../../../../domain/grants/verify-chain.ts";
import type { GrantExchangeInput } from "../../../../generated/schema/identity.ts";
import { type Rate, spend } from "../../../../platform/database/rate-limit.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import type { Runtime } from "../../runtime.ts";
import { type IssuedToken, issueToken, usualExpiry } from "../../tokens/issue.ts";
import { claimsOf, lineageOf, objectionTo, remember, verifyPartnerChain } from "./grants.ts";

/** For a partner and all below it, since each of them can sign any number of new grants. */
const EXCHANGES: Rate = { what: "token exchanges", count: 600, minutes: 1 };

export async function exchangeGrant(runtime: Runtime, input: GrantExchangeInput): Promise<IssuedToken> {
  const now = runtime.clock();
  const chain = await verifyPartnerChain(runtime, input.chain);
  const { last } = chain;
  const proof = await verifyProof(input.proof, { id: last.id, publicKey: claimsOf(last).cnf.jwk.x }, now);

  return runtime.db.$transaction(async (tx) => {
    await spend(tx, EXCHANGES, last.contractId, now);
    const firstUse = await tx.usedProof.createMany({ data: proof, skipDuplicates: true });
    if (firstUse.count === 0) throw new Refusal("GRANT_INVALID", "The proof has been used. Sign a new one.", "proof");

    await remember(tx, chain);
    const contract = await tx.contract.findUniqueOrThrow({ where: { id: last.contractId } });
    const objection = objectionTo(await lineageOf(tx, last), contract, now);
    if (objection) throw new Refusal("GRANT_INVALID", objection, "chain");

    const ends = [usualExpiry(runtime), contract.endsAt, effectOf(chain.links.map(claimsOf)).expiresAt];
    return issueToken(tx, { grantId: last.id }, new Date(Math.min(...ends.map(Number))));
  });
}

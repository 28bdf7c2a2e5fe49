import { verifyProof } from "../../../../domain/grants/proof.ts";
import { effectOf } from "../../../../domain/grants/verify-chain.ts";
import type { GrantExchangeInput } from "../../../../generated/schema/identity.ts";
import { type Rate, spendRateLimit } from "../../../../platform/database/rate-limit.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import type { Runtime } from "../../runtime.ts";
import { defaultTokenExpiry, type IssuedToken, issueToken } from "../../tokens/issue.ts";
import { claimsOf, lineageOf, storeNewGrants, verifyPartnerGrantChain, whyInvalid } from "./grants.ts";

/** The limit is shared by everyone under one contract, because each of them can sign any number of new grants. */
const EXCHANGE_RATE: Rate = { what: "token exchanges", count: 600, minutes: 1 };

/** Exchanges a grant chain, with a proof that the caller has its key, for a bearer token. */
export async function exchangeGrant(runtime: Runtime, input: GrantExchangeInput): Promise<IssuedToken> {
  const now = runtime.clock();
  const grantChain = await verifyPartnerGrantChain(runtime, input.chain);
  const { last } = grantChain;
  const proof = await verifyProof(input.proof, { id: last.id, publicKey: claimsOf(last).cnf.jwk.x }, now);

  return runtime.db.$transaction(async (tx) => {
    await spendRateLimit(tx, EXCHANGE_RATE, last.contractId, now);
    const firstUse = await tx.usedProof.createMany({ data: proof, skipDuplicates: true });
    if (firstUse.count === 0) throw new Refusal("GRANT_INVALID", "The proof has been used. Sign a new one.", "proof");

    await storeNewGrants(tx, grantChain);
    const contract = await tx.contract.findUniqueOrThrow({ where: { id: last.contractId } });
    const reason = whyInvalid(await lineageOf(tx, last), contract, now);
    if (reason) throw new Refusal("GRANT_INVALID", reason, "chain");

    const expiries = [defaultTokenExpiry(runtime), contract.endsAt, effectOf(grantChain.links.map(claimsOf)).expiresAt];
    return issueToken(tx, { grantId: last.id }, new Date(Math.min(...expiries.map(Number))));
  });
}

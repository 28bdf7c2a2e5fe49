import type { ApolloClient } from "@apollo/client";
import { type CryptoKey, exportJWK, generateKeyPair, type JWK } from "jose";
import { z } from "zod";
import { presentSdJwt, readSdJwt } from "../../../domain/memberships/sd-jwt.ts";
import {
  MemberProofIssueDocument,
  MembershipChallengeDocument,
  MembershipPresentDocument,
} from "../../../generated/operations/web.ts";
import { anonymousClient } from "../../api/anonymous.ts";
import { RefusalError, runMutation } from "../../api/use-action.ts";
import { requireWebCrypto } from "../web-crypto.ts";
import { LINKS, type MembershipLink, saveLink } from "./links.ts";

const ISSUER_DEADLINE_MS = 10_000;

/** Fetches a membership proof, bound to a new single-use key. Also updates the stored link's tier and suspension. */
export async function fetchProof(link: MembershipLink): Promise<{ proof: string; key: CryptoKey }> {
  requireWebCrypto();
  const { privateKey, publicKey } = await generateKeyPair("ES256");
  const proof = await askIssuer(link, await exportJWK(publicKey)).catch((error: unknown) => {
    const isLinked = LINKS.get().some(({ memberKey }) => memberKey === link.memberKey);
    if (isLinked && error instanceof RefusalError && error.code === "MEMBER_SUSPENDED")
      saveLink({ ...link, suspended: true });
    throw error;
  });
  const { tier } = z.object({ tier: z.string().nullish() }).parse(await readSdJwt(proof));
  saveLink({ ...link, tier: tier?.trim().toLowerCase() ?? null, suspended: false });
  return { proof, key: privateKey };
}

export async function present(
  apollo: ApolloClient,
  visitId: string,
  link: MembershipLink,
  withTier: boolean,
): Promise<void> {
  const { proof, key } = await fetchProof(link);
  const { nonce, audience } = await runMutation(apollo, MembershipChallengeDocument, { input: { visitId } });
  const presentation = await presentSdJwt(
    proof,
    withTier ? ["tier"] : [],
    key,
    { nonce: nonce ?? "", audience: audience ?? "" },
    new Date(),
  );
  await runMutation(apollo, MembershipPresentDocument, { input: { visitId, presentation } });
}

async function askIssuer({ name, memberKey, proofUrl }: MembershipLink, holderKey: JWK): Promise<string> {
  if (!proofUrl)
    return (
      (
        await runMutation(anonymousClient, MemberProofIssueDocument, {
          input: { memberKey, holderKey: JSON.stringify(holderKey) },
        })
      ).proof ?? ""
    );
  const response = await fetch(proofUrl, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ memberKey, holderKey }),
    signal: AbortSignal.timeout(ISSUER_DEADLINE_MS),
  }).catch(() => undefined);
  if (response?.status === 403)
    throw new RefusalError({
      code: "MEMBER_SUSPENDED",
      message: `${name} does not recognise this code, or has suspended the membership.`,
    });
  if (!response?.ok) throw new RefusalError({ message: `${name} is not responding. Try again later.` });
  return z.object({ proof: z.string() }).parse(await response.json()).proof;
}

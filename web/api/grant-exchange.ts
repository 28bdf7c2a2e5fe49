import { signProof } from "../../domain/grants/grant.ts";
import { GrantExchangeDocument } from "../../generated/operations/web.ts";
import { anonymousClient } from "./anonymous.ts";
import type { GrantHolder } from "./credentials.ts";
import { RefusalError } from "./use-action.ts";

/** Returns the grant holder with a new token. Throws the server's refusal if the grant chain is no longer valid. */
export async function exchangeGrantForToken({ key, chain: grantChain }: GrantHolder): Promise<GrantHolder> {
  const input = { chain: grantChain, proof: await signProof(grantChain, key, new Date()) };
  const { data } = await anonymousClient.mutate({
    mutation: GrantExchangeDocument,
    variables: { input },
    fetchPolicy: "no-cache",
  });
  const [refusal] = data?.result.userErrors ?? [];
  if (refusal) throw new RefusalError({ message: refusal.message });
  return { key, chain: grantChain, token: data?.result.token?.value };
}

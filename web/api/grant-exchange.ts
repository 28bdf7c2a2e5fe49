import { signProof } from "../../domain/grants/grant.ts";
import { GrantExchangeDocument } from "../../generated/operations/web.ts";
import { anonymous } from "./anonymous.ts";
import type { Holder } from "./credentials.ts";
import { Refused } from "./use-action.ts";

/** Throws the server's refusal when the chain no longer holds. */
export async function exchange({ key, chain }: Holder): Promise<Holder> {
  const input = { chain, proof: await signProof(chain, key, new Date()) };
  const { data } = await anonymous.mutate({
    mutation: GrantExchangeDocument,
    variables: { input },
    fetchPolicy: "no-cache",
  });
  const [refusal] = data?.result.userErrors ?? [];
  if (refusal) throw new Refused({ message: refusal.message });
  return { key, chain, token: data?.result.token?.value };
}

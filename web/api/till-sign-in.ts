import { TillSignInDocument } from "../../generated/operations/web.ts";
import { anonymousClient } from "./anonymous.ts";
import type { TillSecret } from "./credentials.ts";
import { RefusalError } from "./use-action.ts";

/** Throws the server's refusal when the secret is wrong, or the till has been disabled. */
export async function signInTill({ tillId, secret }: TillSecret): Promise<TillSecret> {
  const { data } = await anonymousClient.mutate({
    mutation: TillSignInDocument,
    variables: { input: { tillId, secret } },
    fetchPolicy: "no-cache",
  });
  const [refusal] = data?.result.userErrors ?? [];
  if (refusal) throw new RefusalError({ message: refusal.message });
  return { tillId, secret, token: data?.result.token?.value };
}

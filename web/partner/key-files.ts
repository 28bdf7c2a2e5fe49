import { exportJWK, generateKeyPair } from "jose";
import { z } from "zod";
import { ContractChainDocument } from "../../generated/operations/web.ts";
import { type PrivateJwk, privateJwk } from "../../platform/crypto/jwk.ts";
import { anonymousClient } from "../api/anonymous.ts";
import type { GrantHolder } from "../api/credentials.ts";
import { RefusalError } from "../api/use-action.ts";
import { download } from "../ui/download.ts";

// Creates and reads a partner's key files. The private key is used only for signing, and is never sent to the server.

/** The key is downloaded as a file at once, before anything depends on it. */
export async function generateAndDownloadKey(): Promise<PrivateJwk> {
  const key = privateJwk.parse(await exportJWK((await generateKeyPair("Ed25519", { extractable: true })).privateKey));
  download("partner.key", "application/octet-stream", JSON.stringify(key));
  return key;
}

/** Without a grant chain file, asks the server for the grant chain of the contract that is registered to the key. */
export async function readGrantHolder(keyFile: File | null, grantChainFile: File | null): Promise<GrantHolder> {
  const key = await readJsonFile(keyFile, privateJwk, "key");
  if (grantChainFile) return { key, chain: await readJsonFile(grantChainFile, z.array(z.string()), "chain") };
  const { data } = await anonymousClient.query({
    query: ContractChainDocument,
    variables: { publicKey: key.x },
    fetchPolicy: "no-cache",
  });
  if (!data?.contractChain)
    throw new RefusalError({ message: `No contract is registered to this key yet. The public key is ${key.x}` });
  return { key, chain: data.contractChain };
}

export async function readJsonFile<T>(file: File | null, schema: z.ZodType<T>, field: string): Promise<T> {
  try {
    return schema.parse(JSON.parse((await file?.text()) ?? ""));
  } catch {
    throw new RefusalError({
      field: ["input", field],
      message: `This is not a ${field === "chain" ? "grant chain" : "key"} file.`,
    });
  }
}

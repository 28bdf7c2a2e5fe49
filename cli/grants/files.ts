import { z } from "zod";
import { contractChain } from "../../client/index.ts";
import { explainConnectionFailure } from "../../client/send.ts";
import { readGrant } from "../../domain/grants/grant.ts";
import { readTextFile } from "../../importer/files/decode.ts";
import { type PrivateJwk, privateJwk } from "../../platform/crypto/jwk.ts";
import { OperatorError } from "../../platform/errors/operator-error.ts";

export interface HolderFlags {
  url: string;
  key: string;
  chain?: string;
}

const grantChainFile = z.array(z.string().refine((jws) => readGrant(jws) !== null)).min(1);

async function readJson<T>(path: string, schema: z.ZodType<T>, what: string): Promise<T> {
  const text = await readTextFile(path);
  try {
    return schema.parse(JSON.parse(text));
  } catch {
    throw new OperatorError(`${path} is not ${what}.`);
  }
}

export function readKey(path: string): Promise<PrivateJwk> {
  return readJson(path, privateJwk, "a private Ed25519 key in JWK form, as `aislewise keys create` writes");
}

export function readGrantChain(path: string): Promise<string[]> {
  return readJson(path, grantChainFile, "a grant chain: a JSON list of grants whose claims are all understood");
}

/**
 * Reads a private key and its grant chain. Without a --chain file, it asks the server for the grant chain of the
 * contract that is registered to the key.
 */
export async function readHolder({ url, ...files }: HolderFlags): Promise<{ key: PrivateJwk; chain: string[] }> {
  const key = await readKey(files.key);
  const grantChain = files.chain
    ? await readGrantChain(files.chain)
    : await explainConnectionFailure(url, contractChain({ url }, key.x));
  if (readGrant(grantChain.at(-1) ?? "")?.cnf.jwk.x !== key.x)
    throw new OperatorError(`The grant chain's last grant is not for the key in ${files.key}.`);
  return { key, chain: grantChain };
}

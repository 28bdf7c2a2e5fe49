import { readFile } from "node:fs/promises";
import { createSecureContext } from "node:tls";
import { messageOf, OperatorError } from "../platform/errors/operator-error.ts";
import type { Settings } from "./settings.ts";

export interface Certificate {
  cert: Buffer;
  key: Buffer;
}

/** Reads the certificate and its key, if the settings name them, and checks that they belong together. */
export async function readCertificate({ tlsCert, tlsKey }: Settings): Promise<Certificate | undefined> {
  if (!tlsCert || !tlsKey) return undefined;
  try {
    const certificate = { cert: await readFile(tlsCert), key: await readFile(tlsKey) };
    createSecureContext(certificate);
    return certificate;
  } catch (error) {
    throw new OperatorError(`Cannot use the certificate ${tlsCert} with the key ${tlsKey}: ${messageOf(error)}.`);
  }
}

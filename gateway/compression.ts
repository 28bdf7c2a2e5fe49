import { promisify } from "node:util";
import { gzip, gzipSync } from "node:zlib";
import type { FastifyReply, FastifyRequest } from "fastify";
import { BREAK, type DocumentNode, visit } from "graphql";
import Negotiator from "negotiator";

/** A smaller answer fits in one packet anyway. */
const MIN_BYTES = 1024;
/** A smaller answer is compressed at once. In the thread pool it could have to wait for password hashes. */
const MIN_BYTES_FOR_THREAD_POOL = 2 ** 14;

/** The fields with which a query can read a value that works like a password, such as an offer's code. */
const SECRET_FIELDS = new Set(["code", "entranceCode", "address"]);

const gzipInThreadPool = promisify(gzip);

/** Returns the body to send for a document's answer. If it is compressed, the reply's headers say so. */
export async function compressed(
  body: string,
  document: DocumentNode | null,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<string | Buffer> {
  if (Buffer.byteLength(body) < MIN_BYTES || !document || mayReturnSecret(document)) return body;
  reply.header("vary", [reply.getHeader("vary") ?? [], "Accept-Encoding"].flat().join(", "));
  if (new Negotiator(request).encoding(["gzip", "identity"]) !== "gzip") return body;
  const bytes = Buffer.from(body);
  const result = bytes.length < MIN_BYTES_FOR_THREAD_POOL ? gzipSync(bytes) : await gzipInThreadPool(bytes);
  reply.header("content-encoding", "gzip");
  return result;
}

const checked = new WeakMap<DocumentNode, boolean>();

/**
 * The length of a compressed answer shows whether text that one party chose, such as an offer's title, repeats a secret
 * in the same answer. Someone who also watches the network could guess the secret piece by piece (the BREACH attack).
 * Tokens and keys come only from mutations.
 */
function mayReturnSecret(document: DocumentNode): boolean {
  let found = checked.get(document);
  if (found !== undefined) return found;
  found = false;
  function stopIf(isSecret: boolean): unknown {
    found ||= isSecret;
    return isSecret ? BREAK : undefined;
  }
  visit(document, {
    OperationDefinition: ({ operation }) => stopIf(operation === "mutation"),
    Field: ({ name }) => stopIf(SECRET_FIELDS.has(name.value)),
  });
  checked.set(document, found);
  return found;
}

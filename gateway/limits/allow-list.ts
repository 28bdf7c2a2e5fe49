import { isUtf8 } from "node:buffer";
import { readFile } from "node:fs/promises";
import { type DocumentNode, Kind, parse, print, separateOperations, visit } from "graphql";
import iconv from "iconv-lite";
import { OWN_OPERATIONS } from "../../generated/operations/own.ts";
import { messageOf, OperatorError } from "../../platform/errors/operator-error.ts";
import { looksLikeJson, type Manifest, parseManifest } from "../persisted/manifest.ts";

/**
 * A normalised text for each operation. It ignores layout, the order of fragments, and `__typename`, which clients add.
 */
function normalizedOperations(document: DocumentNode): string[] {
  const withoutTypename = visit(document, { Field: ({ name }) => (name.value === "__typename" ? null : undefined) });
  return Object.values(separateOperations(withoutTypename)).map(({ definitions }) =>
    definitions.map(print).sort().join(),
  );
}

export interface RegisteredOperations {
  /** Whether a document may run. */
  allows(document: DocumentNode): boolean;
  /** The operations that a client can name by their ids. Empty unless the file is a manifest. */
  manifest: Manifest;
}

/**
 * Without a file, every document may run. With a GraphQL file or an Apollo manifest, only its operations may, and those
 * of Aislewise's own pages, commands and SDK.
 */
export async function loadRegisteredOperations(file: string | undefined): Promise<RegisteredOperations> {
  if (!file) return { allows: () => true, manifest: new Map() };
  const { listed, manifest } = await readOperations(file).catch((error: unknown) =>
    Promise.reject(new OperatorError(`Cannot read the operations in ${file}: ${messageOf(error)}`)),
  );
  const allowed = new Set([...listed, ...OWN_OPERATIONS.flatMap((text) => normalizedOperations(parse(text)))]);
  return {
    manifest,
    allows(document) {
      const operations = normalizedOperations(document);
      // `separateOperations` keeps only one of two operations with the same name, so the other would go unchecked.
      return (
        operations.length === document.definitions.filter(({ kind }) => kind === Kind.OPERATION_DEFINITION).length &&
        operations.every((operation) => allowed.has(operation))
      );
    },
  };
}

async function readOperations(file: string): Promise<{ listed: string[]; manifest: Manifest }> {
  const text = decode(await readFile(file));
  if (!/\.json$/i.test(file) && !looksLikeJson(text))
    return { listed: text.trim() ? normalizedOperations(parse(text)) : [], manifest: new Map() };
  const manifest = parseManifest(text);
  return { listed: [...manifest].flatMap(([id, body]) => operationsOfEntry(id, body)), manifest };
}

function operationsOfEntry(id: string, body: string): string[] {
  try {
    const operations = normalizedOperations(parse(body));
    if (operations.length === 0) throw new Error("It has no query, mutation or subscription.");
    return operations;
  } catch (error) {
    throw new Error(`the body with the id ${id} is invalid. ${messageOf(error)}`);
  }
}

/** Windows PowerShell saves a command's output as UTF-16, with a byte order mark. Decoding removes the mark. */
function decode(bytes: Buffer): string {
  if (["fffe", "feff"].includes(bytes.toString("hex", 0, 2))) return iconv.decode(bytes, "utf-16");
  return iconv.decode(bytes, isUtf8(bytes) ? "utf-8" : "windows-1252");
}

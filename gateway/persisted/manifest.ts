import { z } from "zod";
import { messageOf } from "../../platform/errors/operator-error.ts";

const FORMAT = "apollo-persisted-query-manifest";

/** The text of each operation, by its id. An id is usually the text's SHA-256, but Apollo's tools allow any. */
export type Manifest = ReadonlyMap<string, string>;

const NOT_A_MANIFEST = `it is JSON, but its "format" is not "${FORMAT}".`;
const text = z.string("must be a string").min(1, "must not be empty");

const header = z.object({ format: z.literal(FORMAT) });
const contents = z.object({
  version: z.literal(1, "must be 1"),
  operations: z.array(z.object({ id: text, body: text }, "must be an object"), "must be a list"),
});

/** No GraphQL document begins in any of these ways. */
export const looksLikeJson = (file: string): boolean => /^\s*(\[|\{\s*["}])/.test(file);

/** Reads Apollo's persisted query manifest. Throws an error that says what is wrong with it. */
export function parseManifest(file: string): Manifest {
  const json = parseJson(file);
  if (!header.safeParse(json).success) throw new Error(NOT_A_MANIFEST);
  const { data, error } = contents.safeParse(json);
  if (!data) {
    const [issue] = error.issues;
    throw new Error(`${z.core.toDotPath(issue?.path ?? [])} ${issue?.message}.`);
  }
  const manifest = new Map<string, string>();
  for (const { id, body } of data.operations) {
    if ((manifest.get(id) ?? body) !== body) throw new Error(`two different operations have the id ${id}.`);
    manifest.set(id, body);
  }
  return manifest;
}

function parseJson(file: string): unknown {
  try {
    return JSON.parse(file);
  } catch (error) {
    throw new Error(`it is not valid JSON: ${messageOf(error)}`);
  }
}

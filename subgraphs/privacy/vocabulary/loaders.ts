import { Refusal } from "../../../platform/errors/refusal.ts";
import { perRequest } from "../../../platform/subgraph/loaders.ts";
import type { RequestScope } from "../context.ts";
import { type Vocabulary, vocabularyOf } from "./vocabulary.ts";

/** The vocabulary of the caller's organisation. */
export const loadVocabulary: (request: RequestScope) => Promise<Vocabulary> = perRequest(({ runtime, caller }) =>
  vocabularyOf(runtime.db, caller.organizationId),
);

/** Turns the caller's name for an attribute into the retailer's id for it. Refuses an unknown name. */
export async function requireAttributeId(request: RequestScope, name: string): Promise<string> {
  const term = (await loadVocabulary(request)).find("DATA", name);
  // Only attributes have ranges.
  if (!term?.ranges.length) throw new Refusal("INVALID_INPUT", "There is no such attribute. `terms` lists them.");
  return term.id;
}

import { isVariable, parsePatterns, type Triple } from "../../../domain/rdf/triples.ts";
import { Refusal } from "../../../platform/errors/refusal.ts";
import { withPlainLiterals } from "./ontology.ts";

const MAX_LENGTH = 50_000;

/**
 * Parses the triple patterns of an input field. A predicate may not be a variable, so that the wallet knows in advance
 * which rules and resources a pattern concerns.
 */
export function readPatterns(text: string | null | undefined, field: string, maxPatterns = 10): Triple[] {
  if (text && text.length > MAX_LENGTH)
    throw new Refusal("LIMIT_EXCEEDED", `${field} may have ${MAX_LENGTH} characters.`, field);
  const patterns = parsePatterns(text ?? "", field).map(withPlainLiterals);
  if (patterns.length > maxPatterns)
    throw new Refusal("LIMIT_EXCEEDED", `${field} may have ${maxPatterns} triples.`, field);
  if (patterns.some(([, predicate]) => isVariable(predicate)))
    throw new Refusal("INVALID_INPUT", "A predicate cannot be a variable.", field);
  return patterns;
}

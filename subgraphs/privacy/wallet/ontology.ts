// The RDF vocabulary that every wallet knows. docs/wallet.md explains it.

import { inferenceRule } from "../../../domain/rdf/infer.ts";
import {
  isLiteral,
  literal,
  mapTerms,
  PREFIXES,
  parsePatterns,
  type Term,
  type Triple,
  textOf,
} from "../../../domain/rdf/triples.ts";
import type { DataCategory } from "../../../generated/schema/types.ts";
import { CATEGORY_OF } from "../profile/details/details.ts";

/** The full IRI of `:name`. */
export const walletIri = (name: string): Term => PREFIXES[""] + name;

export const ME = walletIri("me");
export const LOCATION = walletIri("location");
export const WITHIN = walletIri("within");
export const TYPE = `${PREFIXES.rdf}type`;
export const LABEL = `${PREFIXES.rdfs}label`;

export const BASE_FACTS = parsePatterns(`
  :within a owl:TransitiveProperty. :contains owl:inverseOf :within.
  :colleague a owl:SymmetricProperty.
  :Aisle rdfs:subClassOf :Room. :Store rdfs:subClassOf :Building. :Campus rdfs:subClassOf :District`);

export const BASE_RULES = [inferenceRule("?team a :Team; :member ?one, ?other", "?one :colleague ?other")];

const byPredicate = (categories: Record<string, DataCategory>): [Term, DataCategory][] =>
  Object.entries(categories).map(([name, category]) => [walletIri(name), category]);

/** The predicates of a shopper's details, such as `:email`, each with its data category. */
export const DETAILS = new Map(byPredicate(CATEGORY_OF));

const CATEGORIES = new Map([
  ...DETAILS,
  ...byPredicate({
    segment: "SEGMENT",
    purchased: "PURCHASE_HISTORY",
    location: "LOCATION",
    weather: "LOCATION",
    activity: "ACTIVITY",
    appointment: "ACTIVITY",
  }),
  ...byPredicate({ likes: "TASTES", diet: "TASTES", mutes: "TASTES", onlyWants: "TASTES" }),
]);

export function categoryOf(predicate: Term): DataCategory {
  return CATEGORIES.get(predicate) ?? "OTHER_FACTS";
}

/** The predicate of a category that has a single value: a detail or the segment. Undefined for any other category. */
export function predicateOf(category: string): Term | undefined {
  return category === "SEGMENT" ? walletIri("segment") : [...DETAILS].find(([, each]) => each === category)?.[0];
}

/** Drops the datatype and language of each literal, because a wallet compares values as text. */
export function withPlainLiterals(triple: Triple): Triple {
  return mapTerms(triple, (term) => (isLiteral(term) ? literal(textOf(term)) : term));
}

/** The IRI by which rules refer to an asker. `address` is a person's wallet address, or an organisation's id. */
export const askerIri = (address: string): Term => `urn:aislewise:${address}`;

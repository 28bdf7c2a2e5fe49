// The words that every wallet knows. docs/wallet.md explains them.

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

/** A shopper's details are facts about `:me` too. */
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

/** For a category that is one value. */
export function predicateOf(category: string): Term | undefined {
  return category === "SEGMENT" ? walletIri("segment") : [...DETAILS].find(([, each]) => each === category)?.[0];
}

/** A wallet compares values as text, whatever their type or language. */
export function withPlainLiterals(triple: Triple): Triple {
  return mapTerms(triple, (term) => (isLiteral(term) ? literal(textOf(term)) : term));
}

/** How a wallet names whoever has an address: a person, or an organisation by its id. */
export const askerIri = (address: string): Term => `urn:aislewise:${address}`;

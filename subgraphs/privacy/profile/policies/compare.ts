// APPEL's matching of an expression against evidence. It gives the differences instead of a bare no.
import type { Vocabulary } from "../../vocabulary/vocabulary.ts";
import type { Element } from "./element.ts";

export interface Difference {
  /** `unwanted` elements are the policy's, and the `missing` ones the rule's. */
  kind: "unwanted" | "missing";
  /** The name of the element that they are in. */
  section: string;
  elements: Element[];
}

/** Why the contents of `evidence` do not meet the expression, by its connective. None means that they do. */
export function differences(expression: Element, evidence: Element, vocabulary: Vocabulary): Difference[] {
  const section = evidence.name;
  const wanted = expression.children;
  const pairs = wanted.flatMap((ruleElement) =>
    evidence.children.flatMap((policyElement) => {
      const relation = relate(ruleElement, policyElement, section, vocabulary);
      if (!relation) return [];
      return [{ ruleElement, policyElement, relation, inside: differences(ruleElement, policyElement, vocabulary) }];
    }),
  );
  const met = pairs.filter(({ inside }) => inside.length === 0);
  const unmet = wanted.filter((ruleElement) => !met.some((pair) => pair.ruleElement === ruleElement));

  /** The nearest miss says most. */
  const nearest = (candidates: typeof pairs, otherwise: Omit<Difference, "section">): Difference[] =>
    candidates
      .map(({ inside }) => inside)
      .filter((inside) => inside.length > 0)
      .sort((a, b) => a.length - b.length)[0] ?? [{ ...otherwise, section }];
  const unlessAllMet = (): Difference[] =>
    unmet.flatMap((ruleElement) =>
      nearest(
        pairs.filter((pair) => pair.ruleElement === ruleElement),
        { kind: "missing", elements: [ruleElement] },
      ),
    );
  const unlessOneMet = (): Difference[] =>
    met.length > 0 ? [] : nearest(pairs, { kind: "missing", elements: wanted });
  const unaccountedFor = (): Difference[] =>
    evidence.children
      .filter(
        (policyElement) => !met.some((pair) => pair.policyElement === policyElement && pair.relation === "covers"),
      )
      .flatMap((policyElement) =>
        nearest(
          pairs.filter((pair) => pair.policyElement === policyElement),
          { kind: "unwanted", elements: [policyElement] },
        ),
      );
  const metAsUnwanted = (): Difference[] => [
    { kind: "unwanted", section, elements: [...new Set(met.map(({ policyElement }) => policyElement))] },
  ];

  switch (expression.attributes.connective) {
    case "or":
      return unlessOneMet();
    case "non-or":
      return met.length > 0 ? metAsUnwanted() : [];
    case "non-and":
      return unmet.length === 0 ? metAsUnwanted() : [];
    case "or-exact":
      return evidence.children.length === 0 ? unlessOneMet() : unaccountedFor();
    case "and-exact":
      return [...unlessAllMet(), ...unaccountedFor()];
    default:
      return unlessAllMet();
  }
}

/**
 * How a rule's element bears on a policy's, apart from what is inside them. A policy's broader term only `overlaps`:
 * that is enough to be found, and not enough for an exact connective, which must account for all of it.
 */
function relate(
  ruleElement: Element,
  policyElement: Element,
  section: string,
  vocabulary: Vocabulary,
): "covers" | "overlaps" | null {
  const { connective: _, ref, ...attributes } = ruleElement.attributes;
  const hasAttributes = Object.entries(attributes).every(
    ([name, pattern]) =>
      Object.hasOwn(policyElement.attributes, name) && matchesWildcard(policyElement.attributes[name] ?? "", pattern),
  );
  if (!hasAttributes) return null;
  if (section === "PURPOSE") return relateTerms("PURPOSE", ruleElement.name, policyElement.name, vocabulary);
  if (ruleElement.name !== policyElement.name) return null;
  return ref === undefined ? "covers" : relateTerms("DATA", ref, policyElement.attributes.ref ?? "#", vocabulary);
}

function relateTerms(
  kind: "DATA" | "PURPOSE",
  ruleTerm: string,
  policyTerm: string,
  vocabulary: Vocabulary,
): "covers" | "overlaps" | null {
  const { ofRetailer } = vocabulary;
  const retailerTerm = vocabulary.inRetailerTerms(kind, policyTerm);
  if (ofRetailer.includes(kind, ruleTerm, retailerTerm)) return "covers";
  return ofRetailer.includes(kind, retailerTerm, ruleTerm) ? "overlaps" : null;
}

/** `*` stands for any text. */
function matchesWildcard(value: string, pattern: string): boolean {
  const [first = "", ...rest] = pattern.split("*");
  const last = rest.pop();
  if (last === undefined) return value === pattern;
  let at = value.startsWith(first) ? first.length : -1;
  for (const part of rest) {
    const found = at < 0 ? -1 : value.indexOf(part, at);
    at = found < 0 ? -1 : found + part.length;
  }
  return at >= 0 && value.slice(at).endsWith(last);
}

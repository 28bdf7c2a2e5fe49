// APPEL's matching of an "expression" (part of a rule) against "evidence" (part of a policy). It returns the
// differences, not only a yes or no, so that a conflict can be explained.
import type { Vocabulary } from "../../vocabulary/vocabulary.ts";
import type { Element } from "./element.ts";

export interface Difference {
  /** `unwanted` elements come from the policy, and `missing` elements come from the rule. */
  kind: "unwanted" | "missing";
  /** The name of the elements' parent. */
  section: string;
  elements: Element[];
}

/** Why the children of `evidence` do not meet the expression, under its connective. Empty if they meet it. */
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

  /** Explains a failure by the candidate with the fewest differences, or else by `otherwise`. */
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
 * Compares a rule's element with a policy's, without their children. If the policy's term is broader than the rule's,
 * the two only overlap. That is enough for a match, but not for an exact connective, which needs the rule to cover the
 * whole of the policy's term.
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

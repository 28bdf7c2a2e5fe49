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
  const pairs = wanted.flatMap((want) =>
    evidence.children.flatMap((have) => {
      const relation = relate(want, have, section, vocabulary);
      return relation ? [{ want, have, relation, inside: differences(want, have, vocabulary) }] : [];
    }),
  );
  const met = pairs.filter(({ inside }) => inside.length === 0);
  const unmet = wanted.filter((want) => !met.some((pair) => pair.want === want));

  /** The nearest miss says most. */
  const nearest = (candidates: typeof pairs, otherwise: Omit<Difference, "section">): Difference[] =>
    candidates
      .map(({ inside }) => inside)
      .filter((inside) => inside.length > 0)
      .sort((a, b) => a.length - b.length)[0] ?? [{ ...otherwise, section }];
  const all = (): Difference[] =>
    unmet.flatMap((want) =>
      nearest(
        pairs.filter((pair) => pair.want === want),
        { kind: "missing", elements: [want] },
      ),
    );
  const some = (): Difference[] => (met.length > 0 ? [] : nearest(pairs, { kind: "missing", elements: wanted }));
  const extras = (): Difference[] =>
    evidence.children
      .filter((have) => !met.some((pair) => pair.have === have && pair.relation === "covers"))
      .flatMap((have) =>
        nearest(
          pairs.filter((pair) => pair.have === have),
          { kind: "unwanted", elements: [have] },
        ),
      );
  const found = (): Difference[] => [
    { kind: "unwanted", section, elements: [...new Set(met.map(({ have }) => have))] },
  ];

  switch (expression.attributes.connective) {
    case "or":
      return some();
    case "non-or":
      return met.length > 0 ? found() : [];
    case "non-and":
      return unmet.length === 0 ? found() : [];
    case "or-exact":
      return evidence.children.length === 0 ? some() : extras();
    case "and-exact":
      return [...all(), ...extras()];
    default:
      return all();
  }
}

/**
 * How a rule's element bears on a policy's, apart from what is inside them. A policy's broader term only `overlaps`:
 * that is enough to be found, and not enough for an exact connective, which must account for all of it.
 */
function relate(want: Element, have: Element, section: string, vocabulary: Vocabulary): "covers" | "overlaps" | null {
  const { connective: _, ref, ...attributes } = want.attributes;
  const hasAttributes = Object.entries(attributes).every(
    ([name, pattern]) => Object.hasOwn(have.attributes, name) && fits(have.attributes[name] ?? "", pattern),
  );
  if (!hasAttributes) return null;
  if (section === "PURPOSE") return relateTerms("PURPOSE", want.name, have.name, vocabulary);
  if (want.name !== have.name) return null;
  return ref === undefined ? "covers" : relateTerms("DATA", ref, have.attributes.ref ?? "#", vocabulary);
}

function relateTerms(
  kind: "DATA" | "PURPOSE",
  want: string,
  have: string,
  vocabulary: Vocabulary,
): "covers" | "overlaps" | null {
  const { ofChain } = vocabulary;
  const meant = vocabulary.inChainTerms(kind, have);
  if (ofChain.includes(kind, want, meant)) return "covers";
  return ofChain.includes(kind, meant, want) ? "overlaps" : null;
}

/** `*` stands for any text. */
function fits(value: string, pattern: string): boolean {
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

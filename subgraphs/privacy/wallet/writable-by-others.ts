// Finds the facts that could differ between the whole wallet and a reader's part of it (see visible-part.ts). A rule's
// check on such a fact is in doubt. The result depends on what others may write, never on what they have written, so
// that a writer cannot use it to mark the wallet.
import type { Graph } from "../../../domain/rdf/graph.ts";
import { inferenceRule } from "../../../domain/rdf/infer.ts";
import { PREFIXES, type Term, type Triple } from "../../../domain/rdf/triples.ts";
import type { Wallet } from "./contents.ts";
import { BASE_RULES, TYPE, walletIri } from "./ontology.ts";
import type { Source } from "./resources/sources.ts";
import type { WalletRule } from "./rules.ts";
import { accessRouteOf, type Reader } from "./visible-part.ts";

const { owl, rdfs } = PREFIXES;
const BOOKING = inferenceRule(":me :appointment ?any", ':me :activity "meeting"');
const PROPERTY_LINKS = [`${rdfs}subPropertyOf`, `${owl}inverseOf`, `${owl}sameAs`];
const GIVES_TYPE = [`${rdfs}domain`, `${rdfs}range`];
const MERGES_THINGS = [`${owl}FunctionalProperty`, `${owl}InverseFunctionalProperty`];
/** These predicates choose the sources or set the clock, so they can affect any fact. */
const SETTINGS = [walletIri("uses"), walletIri("timeZone")];

export type IsWritable = (pattern: Triple) => boolean;

/** Returns a test of whether others may write a pattern's predicate, or a fact from which it can be derived. */
export function writableOutsidePart(
  reader: Reader,
  part: Wallet,
  rules: readonly WalletRule[],
  sources: readonly Source[],
): IsWritable {
  const predicates = new Set(
    rules.flatMap((rule) => (rule.terms?.target && letsOthersWrite(reader, rule) ? [rule.terms.target[1]] : [])),
  );
  const derivations = [
    BOOKING,
    ...BASE_RULES,
    ...part.knowledge.flatMap(({ rule }) => rule ?? []),
    ...sources.map(({ given, supplies }) => ({ given, follows: supplies })),
  ];
  // The loop also visits the predicates that it adds.
  for (const predicate of predicates) {
    if (canChangeAnything(part.core, predicate)) return () => true;
    for (const link of PROPERTY_LINKS) for (const other of part.core.objects(predicate, link)) predicates.add(other);
    if (GIVES_TYPE.some((link) => part.core.objects(predicate, link).length > 0)) predicates.add(TYPE);
    for (const { given, follows } of derivations)
      if (given.some(([, each]) => each === predicate)) for (const [, each] of follows) predicates.add(each);
  }
  return ([, predicate]) => predicates.has(predicate);
}

/** Whether a rule lets someone write through an access route other than the reader's. */
function letsOthersWrite(reader: Reader, { granted, terms, purpose, audience, audienceId }: WalletRule): boolean {
  if (reader === "retailer" || !granted || !terms?.writes) return false;
  if (purpose === "ENQUIRY") return reader !== accessRouteOf(undefined);
  return purpose === "ASSISTANCE" && (audience !== "AGENT" || reader !== accessRouteOf(audienceId));
}

function canChangeAnything(core: Graph, predicate: Term): boolean {
  return (
    SETTINGS.includes(predicate) ||
    [owl, rdfs].some((prefix) => predicate.startsWith(prefix)) ||
    MERGES_THINGS.some((kind) => core.has([predicate, TYPE, kind]))
  );
}

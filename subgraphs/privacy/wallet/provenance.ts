// Which facts each inferred fact of a wallet's core follows from. It is worked out when first needed, and never stored.
import { keyOf, type Triple } from "../../../domain/rdf/triples.ts";
import { inferCore, type Wallet } from "./contents.ts";
import { BASE_FACTS } from "./ontology.ts";

const BUILT_IN_KEYS = new Set(BASE_FACTS.map(keyOf));

interface Provenance {
  stated: Set<string>;
  premises?: Promise<Map<string, Triple[]>>;
}

/** An entry lives as long as its wallet stays in the cache. */
const provenanceCache = new WeakMap<Wallet, Provenance>();

/**
 * None for a stated fact, and null for one that does not follow from the wallet. Only the first way in which a fact
 * followed counts, so the premises never lead in a circle. Built-in facts say nothing of the owner, and are left out.
 */
export async function premisesOf(wallet: Wallet, fact: Triple): Promise<Triple[] | null> {
  const provenance = provenanceCache.get(wallet) ?? {
    stated: new Set([...BUILT_IN_KEYS, ...wallet.knowledge.flatMap(({ triples }) => triples.map(keyOf))]),
  };
  provenanceCache.set(wallet, provenance);
  if (provenance.stated.has(keyOf(fact))) return [];
  provenance.premises ??= inferPremises(wallet);
  return (await provenance.premises).get(keyOf(fact)) ?? null;
}

async function inferPremises({ knowledge }: Wallet): Promise<Map<string, Triple[]>> {
  const premises = new Map<string, Triple[]>();
  await inferCore(knowledge, (fact, from) => {
    premises.set(
      keyOf(fact),
      from.filter((premise) => !BUILT_IN_KEYS.has(keyOf(premise))),
    );
  });
  return premises;
}

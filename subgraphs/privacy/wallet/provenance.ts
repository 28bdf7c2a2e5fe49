// Finds the premises of each inferred fact in a wallet's core. They are computed when first needed, and never stored.
import { keyOf, type Triple } from "../../../domain/rdf/triples.ts";
import { inferCore, type Wallet } from "./contents.ts";
import { BASE_FACTS } from "./ontology.ts";

const BUILT_IN_KEYS = new Set(BASE_FACTS.map(keyOf));

interface Provenance {
  stated: Set<string>;
  premises?: Promise<Map<string, Triple[]>>;
}

/** An entry lives as long as its wallet stays in the wallet cache. */
const provenanceCache = new WeakMap<Wallet, Provenance>();

/**
 * The facts from which a fact was inferred. Empty for a stated fact, and null for a fact that is not in the core. Only
 * the first derivation of a fact counts, so premises never form a cycle. Built-in facts are left out, because they say
 * nothing about the owner.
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

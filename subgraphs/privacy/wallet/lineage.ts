// Remembers the source facts of each fact during one asker's queries, so that the audit log can list their categories.
import { keyOf, type Triple } from "../../../domain/rdf/triples.ts";
import type { Wallet } from "./contents.ts";
import { categoryOf } from "./ontology.ts";
import type { Origins } from "./origins.ts";
import { premisesOf } from "./provenance.ts";

export class Lineage {
  readonly #wallet: Wallet;
  readonly #origins: Origins;
  readonly #inputs = new Map<string, Map<string, Triple>>();

  constructor(wallet: Wallet, origins: Origins) {
    this.#wallet = wallet;
    this.#origins = origins;
  }

  /** Notes the inputs of a fact that a source supplied, of a blurred value, or of a substitute that a check found. */
  note(fact: Triple, inputs: readonly Triple[]): void {
    const knownInputs = this.#inputs.get(keyOf(fact)) ?? new Map<string, Triple>();
    for (const input of inputs) knownInputs.set(keyOf(input), input);
    this.#inputs.set(keyOf(fact), knownInputs);
  }

  isMadeFrom(fact: Triple, input: Triple): boolean {
    return this.#inputs.get(keyOf(fact))?.has(keyOf(input)) ?? false;
  }

  /** The facts that a fact comes from directly. */
  async sourceFactsOf(fact: Triple): Promise<Triple[]> {
    const origins = this.#wallet.core.has(fact)
      ? await premisesOf(this.#wallet, fact)
      : this.#origins.describedBy(fact);
    return [...(origins ?? []), ...(this.#inputs.get(keyOf(fact))?.values() ?? [])];
  }

  /** The data categories of these facts, and of all their direct and indirect source facts. */
  async categoriesOf(facts: readonly Triple[]): Promise<Set<string>> {
    const all = new Map(facts.map((fact) => [keyOf(fact), fact]));
    // The loop also visits the entries that it adds.
    for (const fact of all.values()) for (const input of await this.sourceFactsOf(fact)) all.set(keyOf(input), input);
    return new Set([...all.values()].map(([, predicate]) => categoryOf(predicate)));
  }
}

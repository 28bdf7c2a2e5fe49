// Whether the owner has said no to a fact, rather than nothing. A no also stops the fact's use for anything else.
import { isVariable, type Triple, unify, variablesIn } from "../../../domain/rdf/triples.ts";
import { consents, isAbout, type Use } from "../profile/consent/covers.ts";
import { isInPeriod, type Terms } from "../profile/consent/terms.ts";
import type { Vocabulary } from "../vocabulary/vocabulary.ts";
import type { Checks } from "./checks.ts";
import { categoryOf } from "./ontology.ts";
import { isTarget, type Rule } from "./rules.ts";
import type { Need } from "./screens.ts";

type Occasion = Omit<Use, "category"> & { at: Date };

/** An `unless` about the value is judged on the true one alone: a town is not `:within` itself, though the shopper is. */
function picksValues({ target, check, unless }: Terms): boolean {
  if (!target) return false;
  const value = target[2];
  return !isVariable(value) || (variablesIn(check).includes(value) && !variablesIn(unless).includes(value));
}

export class Denials {
  readonly #vocabulary: Vocabulary;
  readonly #rules: readonly Rule[];
  readonly #checks: Checks;
  readonly #occasion: Occasion;

  constructor(vocabulary: Vocabulary, rules: readonly Rule[], checks: Checks, occasion: Occasion) {
    this.#vocabulary = vocabulary;
    this.#rules = rules;
    this.#checks = checks;
    this.#occasion = occasion;
  }

  /** For a fact that no rule lets the asker know, behind an answer that one does. */
  async forAnswer(fact: Triple, answerCategory: string): Promise<boolean> {
    for (const { terms, category: refused } of this.#about(fact, false)) {
      // A broad no, such as "stop all sharing", covers the answer too. The yes to the answer is then an exception to it.
      const isDenied = terms
        ? await this.#holds(terms, fact, true)
        : refused === categoryOf(fact[1]) || !this.#vocabulary.within("DATA", answerCategory, refused);
      if (isDenied) return true;
    }
    return false;
  }

  /** For a fact that a service is about to be sent, whether for an answer or for a rule's check. */
  async forService(fact: Triple, { path }: Need): Promise<boolean> {
    for (const no of this.#about(fact, false)) {
      // The exception to a broad no may also be a yes to what the service is asked for.
      const excusing = no.category === categoryOf(fact[1]) ? [fact] : [fact, ...path];
      const isDenied = no.terms
        ? await this.#holds(no.terms, fact, false)
        : !excusing.some((each) => this.#hasException(no, each));
      if (isDenied) return true;
    }
    return false;
  }

  /** For a value that stands in for a true fact which is not denied. A rule may deny just that value, such as one building. */
  async forReplacement(fact: Triple): Promise<boolean> {
    for (const { terms } of this.#about(fact, false))
      if (terms && picksValues(terms) && (await this.#holds(terms, fact, false))) return true;
    return false;
  }

  /** Only a rule with terms counts. A plain no for others is often a box that was ticked and then cleared. */
  forOthers(fact: Triple): boolean {
    const use = this.#useOf(fact);
    return this.#rules.some((rule) => {
      const { granted, terms, category } = rule;
      if (granted || !terms || terms.writes || isAbout(this.#vocabulary, rule, use)) return false;
      return terms.target
        ? unify(terms.target, fact) !== null
        : use.category !== "OTHER_FACTS" && this.#vocabulary.within("DATA", use.category, category);
    });
  }

  /** Whether a yes for this asker holds now, which makes them an exception to what others are denied. No service is asked. */
  async exemptsAsker(fact: Triple): Promise<boolean> {
    const holding: Rule[] = [];
    for (const yes of this.#about(fact, true)) {
      if (yes.terms && !isInPeriod(yes.terms, this.#occasion.at)) continue;
      const outcome = yes.terms && (await this.#checks.run(yes.terms, fact, false));
      if (!outcome || (outcome.bindings && !outcome.isInDoubt)) holding.push(yes);
    }
    return consents(this.#vocabulary, holding, this.#useOf(fact));
  }

  async #holds(terms: Terms, fact: Triple, maySend: boolean): Promise<boolean> {
    if (!isInPeriod(terms, this.#occasion.at)) return false;
    const { bindings, isInDoubt } = await this.#checks.run(terms, fact, maySend);
    return bindings !== undefined || isInDoubt;
  }

  #hasException(no: Rule, fact: Triple): boolean {
    const use = this.#useOf(fact);
    const yeses = this.#about(fact, true).filter(({ terms }) => !terms?.target || isTarget(terms.target, fact));
    return isAbout(this.#vocabulary, no, use) && consents(this.#vocabulary, [no, ...yeses], use);
  }

  #about(fact: Triple, granted: boolean): Rule[] {
    const use = this.#useOf(fact);
    return this.#rules.filter(
      (rule) => rule.granted === granted && !rule.terms?.writes && isAbout(this.#vocabulary, rule, use),
    );
  }

  #useOf([, predicate]: Triple): Use {
    const { purpose, recipient } = this.#occasion;
    return { purpose, recipient, category: categoryOf(predicate) };
  }
}

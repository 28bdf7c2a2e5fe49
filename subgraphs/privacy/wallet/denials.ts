// Whether the owner has said no to a fact, rather than nothing. A no also stops the fact's use for anything else.
import { isVariable, type Triple, unify, variablesIn } from "../../../domain/rdf/triples.ts";
import { choiceAppliesTo, consents, type Use } from "../profile/consent/covers.ts";
import { isInPeriod, type RuleTerms } from "../profile/consent/rule-terms.ts";
import type { Vocabulary } from "../vocabulary/vocabulary.ts";
import type { Checks } from "./checks.ts";
import type { Lookup } from "./fact-filters.ts";
import { categoryOf } from "./ontology.ts";
import { isTarget, type WalletRule } from "./rules.ts";

type DenialContext = Omit<Use, "category"> & { at: Date };

/** An `unless` about the value is judged on the true one alone: a town is not `:within` itself, though the shopper is. */
function deniesParticularValues({ target, check, unless }: RuleTerms): boolean {
  if (!target) return false;
  const value = target[2];
  return !isVariable(value) || (variablesIn(check).includes(value) && !variablesIn(unless).includes(value));
}

export class Denials {
  readonly #vocabulary: Vocabulary;
  readonly #rules: readonly WalletRule[];
  readonly #checks: Checks;
  readonly #context: DenialContext;

  constructor(vocabulary: Vocabulary, rules: readonly WalletRule[], checks: Checks, context: DenialContext) {
    this.#vocabulary = vocabulary;
    this.#rules = rules;
    this.#checks = checks;
    this.#context = context;
  }

  /** For a fact that no rule lets the asker know, behind an answer that one does. */
  async deniesUseForAnswer(fact: Triple, answerCategory: string): Promise<boolean> {
    for (const { terms, category: refused } of this.#rulesAbout(fact, false)) {
      // A broad no, such as "stop all sharing", covers the answer too. The yes to the answer is then an exception to it.
      const isDenied = terms
        ? await this.#denialApplies(terms, fact, true)
        : refused === categoryOf(fact[1]) || !this.#vocabulary.within("DATA", answerCategory, refused);
      if (isDenied) return true;
    }
    return false;
  }

  /** For a fact that a service is about to be sent, whether for an answer or for a rule's check. */
  async deniesSending(fact: Triple, { path }: Lookup): Promise<boolean> {
    for (const refusal of this.#rulesAbout(fact, false)) {
      // The exception to a broad no may also be a yes to what the service is asked for.
      const exceptionCandidates = refusal.category === categoryOf(fact[1]) ? [fact] : [fact, ...path];
      const isDenied = refusal.terms
        ? await this.#denialApplies(refusal.terms, fact, false)
        : !exceptionCandidates.some((each) => this.#hasException(refusal, each));
      if (isDenied) return true;
    }
    return false;
  }

  /** For a value that stands in for a true fact which is not denied. A rule may deny just that value, such as one building. */
  async deniesReplacement(fact: Triple): Promise<boolean> {
    for (const { terms } of this.#rulesAbout(fact, false))
      if (terms && deniesParticularValues(terms) && (await this.#denialApplies(terms, fact, false))) return true;
    return false;
  }

  /** Only a rule with terms counts. A plain no for others is often a box that was ticked and then cleared. */
  deniesToOthers(fact: Triple): boolean {
    const use = this.#useOf(fact);
    return this.#rules.some((rule) => {
      const { granted, terms, category } = rule;
      if (granted || !terms || terms.writes || choiceAppliesTo(this.#vocabulary, rule, use)) return false;
      return terms.target
        ? unify(terms.target, fact) !== null
        : use.category !== "OTHER_FACTS" && this.#vocabulary.within("DATA", use.category, category);
    });
  }

  /** Whether a yes for this asker holds now, which makes them an exception to what others are denied. No service is asked. */
  async exemptsAsker(fact: Triple): Promise<boolean> {
    const holding: WalletRule[] = [];
    for (const consent of this.#rulesAbout(fact, true)) {
      if (consent.terms && !isInPeriod(consent.terms, this.#context.at)) continue;
      const outcome = consent.terms && (await this.#checks.run(consent.terms, fact, false));
      if (!outcome || (outcome.bindings && !outcome.isInDoubt)) holding.push(consent);
    }
    return consents(this.#vocabulary, holding, this.#useOf(fact));
  }

  async #denialApplies(terms: RuleTerms, fact: Triple, maySend: boolean): Promise<boolean> {
    if (!isInPeriod(terms, this.#context.at)) return false;
    const { bindings, isInDoubt } = await this.#checks.run(terms, fact, maySend);
    return bindings !== undefined || isInDoubt;
  }

  #hasException(refusal: WalletRule, fact: Triple): boolean {
    const use = this.#useOf(fact);
    const allowingRules = this.#rulesAbout(fact, true).filter(
      ({ terms }) => !terms?.target || isTarget(terms.target, fact),
    );
    return (
      choiceAppliesTo(this.#vocabulary, refusal, use) && consents(this.#vocabulary, [refusal, ...allowingRules], use)
    );
  }

  #rulesAbout(fact: Triple, granted: boolean): WalletRule[] {
    const use = this.#useOf(fact);
    return this.#rules.filter(
      (rule) => rule.granted === granted && !rule.terms?.writes && choiceAppliesTo(this.#vocabulary, rule, use),
    );
  }

  #useOf([, predicate]: Triple): Use {
    const { purpose, recipient } = this.#context;
    return { purpose, recipient, category: categoryOf(predicate) };
  }
}

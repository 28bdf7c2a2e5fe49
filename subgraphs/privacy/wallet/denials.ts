// Decides whether the owner has denied a fact, as opposed to only not allowing it. A fact that is not allowed may
// sometimes be used to derive an answer, or be sent to a service. A denied fact may not.
import { isVariable, type Triple, unify, variablesIn } from "../../../domain/rdf/triples.ts";
import { choiceAppliesTo, choicesAllow, type Use } from "../profile/consent/combine-choices.ts";
import { isInPeriod, type RuleTerms } from "../profile/consent/rule-terms.ts";
import type { Vocabulary } from "../vocabulary/vocabulary.ts";
import type { Checks } from "./checks.ts";
import type { Lookup } from "./fact-filters.ts";
import { categoryOf } from "./ontology.ts";
import { isTarget, type WalletRule } from "./rules.ts";

type DenialContext = Omit<Use, "category"> & { at: Date };

/**
 * Whether a rule denies only certain values. A rule whose `unless` tests the value is judged on the true value alone.
 * For example, "unless the place is `:within` this town" would deny the town itself, which is not within itself.
 */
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

  /** Whether a source fact is denied. Call it when no rule allows the source fact, but a rule allows the answer. */
  async deniesUseForAnswer(fact: Triple, answerCategory: string): Promise<boolean> {
    for (const { terms, category: refused } of this.#rulesAbout(fact, false)) {
      // A general refusal, such as "stop all sharing", also covers the answer. The consent to the answer is then an
      // exception to that refusal, so the refusal does not deny the source fact.
      const isDenied = terms
        ? await this.#denialApplies(terms, fact, true)
        : refused === categoryOf(fact[1]) || !this.#vocabulary.within("DATA", answerCategory, refused);
      if (isDenied) return true;
    }
    return false;
  }

  /** Whether a fact must not be sent to a service, either for an answer or for a rule's check. */
  async deniesSending(fact: Triple, { path }: Lookup): Promise<boolean> {
    for (const refusal of this.#rulesAbout(fact, false)) {
      // A general refusal is lifted by a later consent to this fact, or to a fact that the service is asked to supply.
      const exceptionCandidates = refusal.category === categoryOf(fact[1]) ? [fact] : [fact, ...path];
      const isDenied = refusal.terms
        ? await this.#denialApplies(refusal.terms, fact, false)
        : !exceptionCandidates.some((each) => this.#hasException(refusal, each));
      if (isDenied) return true;
    }
    return false;
  }

  /** Whether a blurred or substituted value is denied, though the true value is not. A rule may deny one building. */
  async deniesReplacement(fact: Triple): Promise<boolean> {
    for (const { terms } of this.#rulesAbout(fact, false))
      if (terms && deniesParticularValues(terms) && (await this.#denialApplies(terms, fact, false))) return true;
    return false;
  }

  /**
   * Whether a rule denies this fact to other askers. A plain refusal for others does not count, because it is often
   * only a box that the shopper ticked and then cleared.
   */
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

  /**
   * Whether a rule allows this asker the fact now, so that a denial for others does not affect them. No facts are sent
   * to a service to find out.
   */
  async exemptsAsker(fact: Triple): Promise<boolean> {
    const holding: WalletRule[] = [];
    for (const consent of this.#rulesAbout(fact, true)) {
      if (consent.terms && !isInPeriod(consent.terms, this.#context.at)) continue;
      const outcome = consent.terms && (await this.#checks.run(consent.terms, fact, false));
      if (!outcome || (outcome.bindings && !outcome.isInDoubt)) holding.push(consent);
    }
    return choicesAllow(this.#vocabulary, holding, this.#useOf(fact));
  }

  /** A rule that denies also applies when its conditions are in doubt. */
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
      choiceAppliesTo(this.#vocabulary, refusal, use) &&
      choicesAllow(this.#vocabulary, [refusal, ...allowingRules], use)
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

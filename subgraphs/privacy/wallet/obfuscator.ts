// Applies the precisions and substitutes of wallet rules, which are together called obfuscations. They apply to
// answers, to the source facts of answers, and to what a service is sent.
import { type Bindings, isVariable, type Term, type Triple, textOf } from "../../../domain/rdf/triples.ts";
import type { RuleTerms } from "../profile/consent/rule-terms.ts";
import type { Denials } from "./denials.ts";
import type { FactFilter, FactForm, Lookup } from "./fact-filters.ts";
import { blurValue, PRECISIONS, SUBSTITUTE_COARSENESS, varySubstitute } from "./obfuscated-values.ts";
import { categoryOf, LOCATION, WITHIN } from "./ontology.ts";
import { isTarget, type WalletRule } from "./rules.ts";
import type { ServiceLayer } from "./service-layer.ts";
import { type FoundSubstitute, findSubstitute } from "./substitutes.ts";
import type { Trace } from "./traces.ts";

/** How much a rule hides: 0 for the exact value, more for a coarser precision, and most for a substitute. */
export const coarsenessOf = (terms: RuleTerms | null | undefined): number =>
  terms?.substitute ? SUBSTITUTE_COARSENESS : PRECISIONS.indexOf(terms?.precision ?? "EXACT");

/** A rule that blurs or replaces a fact. `bindings` satisfy its check, and may be missing if the check is in doubt. */
export interface Obfuscation {
  terms: RuleTerms;
  bindings?: Bindings;
}

export interface ObfuscatorDependencies {
  services: ServiceLayer;
  denials: Denials;
  trace: Trace;
  at: Date;
  rules: readonly WalletRule[];
  /** Whether a rule applies to this asker and purpose, for a data category. */
  isForAsker(rule: WalletRule, category: string): boolean;
  /** The seed from which substitutes are generated. Null if the asker must not get a substitute. */
  seed: Buffer | null;
}

export class Obfuscator {
  readonly #dependencies: ObfuscatorDependencies;

  constructor(dependencies: ObfuscatorDependencies) {
    this.#dependencies = dependencies;
  }

  /** What the asker may be told of a fact, under all the obfuscations that apply to it. Empty if it is withheld. */
  async apply(fact: Triple, obfuscations: readonly Obfuscation[], lookup: Lookup): Promise<FactForm[]> {
    const { trace, seed } = this.#dependencies;
    const [subject, predicate] = fact;
    const substitutes = obfuscations.filter(({ terms }) => terms.substitute);
    const [blurring] = obfuscations
      .map(({ terms }) => terms)
      .filter((terms) => !terms.substitute)
      .sort((a, b) => coarsenessOf(b) - coarsenessOf(a));
    if (substitutes.length === 0) {
      if (!blurring) return [{ fact, coarseness: 0 }];
      trace.note("OBFUSCATION", `It was made no finer than: ${blurring.precision.toLowerCase().replace("_", " ")}.`);
      return this.#blur(fact, blurring, lookup);
    }
    if (!seed) {
      trace.note("OBFUSCATION", "A substitute will not do for an order, so it was withheld.");
      return [];
    }
    // A fixed substitute reveals nothing true, so it wins over one that a check finds.
    const fixedValue = substitutes.map(({ terms }) => terms.substitute).find((term) => term && !isVariable(term));
    const found = fixedValue
      ? { value: fixedValue, inputs: [] }
      : await this.#findCoarsestSubstitute(fact, substitutes, blurring, lookup);
    trace.note("OBFUSCATION", found ? "A substitute stood in for it." : "Your other rules withhold its substitute.");
    if (!found) return [];
    const replacement: Triple = [subject, predicate, varySubstitute(categoryOf(predicate), found.value, seed)];
    this.#dependencies.services.lineage.note(replacement, found.inputs);
    return [{ fact: replacement, coarseness: SUBSTITUTE_COARSENESS }];
  }

  /**
   * For a source fact that no rule allows the asker now. Any precision or substitute that is set for this asker still
   * applies, whatever its conditions.
   */
  obfuscateInput(input: FactForm, lookup: Lookup): Promise<FactForm[]> {
    return this.#applyCoarsest(input, this.#allowingRules(input.fact, lookup).filter(this.#isForAsker), lookup);
  }

  /**
   * Decides what a service is sent. It gets no denied fact. It gets nothing more exact than the asker's coarsest
   * obfuscation allows or, if the asker has none, the coarsest one for anyone. The conditions of an obfuscation are
   * ignored, because running them may itself need the service.
   */
  readonly filterForService: FactFilter = async (input, lookup) => {
    const forms = (await this.#dependencies.denials.deniesSending(input.fact, lookup))
      ? []
      : await this.#obfuscateForService(input, lookup);
    if (forms[0] !== input) {
      const name = textOf(input.fact[1]);
      this.#dependencies.trace.note(
        "OBFUSCATION",
        forms.length > 0 ? `A service gets only a coarser ${name}.` : `Your rules keep ${name} from a service.`,
      );
    }
    return forms;
  };

  async #obfuscateForService(input: FactForm, lookup: Lookup): Promise<FactForm[]> {
    const all = this.#allowingRules(input.fact, lookup);
    const askersRules = all.filter(this.#isForAsker);
    if (askersRules.some(({ terms }) => coarsenessOf(terms) > 0))
      return this.#applyCoarsest(input, askersRules, lookup);
    const precisions = all.filter(({ terms }) => !terms?.substitute);
    const forms = await this.#applyCoarsest(input, precisions, lookup);
    const { denials } = this.#dependencies;
    const isKeptFromOthers =
      precisions.length < all.length || [input, ...forms].some(({ fact }) => denials.deniesToOthers(fact));
    // A substitute or a denial for others blocks the service, unless this asker may know the true value.
    return isKeptFromOthers && !(await denials.exemptsAsker(input.fact)) ? [] : forms;
  }

  readonly #isForAsker = (rule: WalletRule): boolean =>
    this.#dependencies.isForAsker(rule, rule.terms?.target ? categoryOf(rule.terms.target[1]) : rule.category);

  /**
   * The rules that allow reading a fact. For a location, these include rules with a precision whose target is being
   * derived from that location.
   */
  #allowingRules(fact: Triple, { path }: Lookup): WalletRule[] {
    const { rules, isForAsker } = this.#dependencies;
    return rules.filter((rule) => {
      const { granted, terms } = rule;
      if (!granted || terms?.writes) return false;
      if (!terms?.target) return isForAsker(rule, categoryOf(fact[1]));
      const { target } = terms;
      const isTargeted = (each: Triple): boolean => isTarget(target, each);
      return isTargeted(fact) || (fact[1] === LOCATION && terms.precision !== "EXACT" && path.some(isTargeted));
    });
  }

  /**
   * Applies the coarsest of the rules. If that one has a substitute, the fact is withheld instead: a false input would
   * give a false result to a check, or to another asker.
   */
  async #applyCoarsest(input: FactForm, rules: readonly WalletRule[], lookup: Lookup): Promise<FactForm[]> {
    const [terms] = rules.map((rule) => rule.terms).sort((a, b) => coarsenessOf(b) - coarsenessOf(a));
    if (!terms || coarsenessOf(terms) <= input.coarseness) return [input];
    return terms.substitute ? [] : this.#blur(input.fact, terms, lookup);
  }

  /**
   * Finds a substitute that is a variable of a rule's check. Such a value is a true fact, so another rule's precision
   * blurs it. If two rules find places and one contains the other, the outer place is used.
   */
  async #findCoarsestSubstitute(
    fact: Triple,
    obfuscations: readonly Obfuscation[],
    blurring: RuleTerms | undefined,
    lookup: Lookup,
  ): Promise<FoundSubstitute | null> {
    const { services, denials } = this.#dependencies;
    let coarsest: FoundSubstitute | null = null;
    for (const { terms, bindings } of obfuscations) {
      const found = bindings && (await findSubstitute(services, fact, terms, bindings, lookup));
      if (!found) return null;
      if (!coarsest || services.knownFacts([coarsest.value, WITHIN, found.value]).length > 0) coarsest = found;
    }
    if (!coarsest) return null;
    const value = blurring ? this.#blurValue([fact[0], fact[1], coarsest.value], blurring) : coarsest.value;
    return value === null || (await denials.deniesReplacement([fact[0], fact[1], value]))
      ? null
      : { ...coarsest, value };
  }

  #blurValue(fact: Triple, { precision }: RuleTerms): Term | null {
    const { services, at } = this.#dependencies;
    return blurValue(fact, precision, (pattern) => services.knownFacts(pattern), at);
  }

  async #blur(fact: Triple, terms: RuleTerms, lookup: Lookup): Promise<FactForm[]> {
    const { services, denials } = this.#dependencies;
    const coarseness = coarsenessOf(terms);
    const coarser = async (finer: Triple): Promise<FactForm[]> => {
      const value = this.#blurValue(finer, terms);
      if (value === null) return [];
      const blurred: Triple = [finer[0], finer[1], value];
      if (await denials.deniesReplacement(blurred)) return [];
      services.lineage.note(blurred, [finer]);
      return [{ fact: blurred, coarseness }];
    };
    const direct = await coarser(fact);
    if (direct.length > 0 || fact[1] === LOCATION || !services.wasSupplied(fact)) return direct;

    // A fact that is derived from a place, such as the weather, is derived again from the blurred place.
    let usedPlace = false;
    const blurPlace: FactFilter = async (input) => {
      if (input.fact[1] !== LOCATION) return [input];
      usedPlace = true;
      return input.coarseness >= coarseness ? [input] : coarser(input.fact);
    };
    const derived = await services.askSources(fact, { ...lookup, filters: [...lookup.filters, blurPlace] });
    return usedPlace ? derived.map((each) => ({ fact: each, coarseness })) : [];
  }
}

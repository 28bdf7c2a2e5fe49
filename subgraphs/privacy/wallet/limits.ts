// A limit is a rule's precision or substitute. It applies to answers, to what they are derived from, and to what a service is sent.
import { type Bindings, isVariable, type Term, type Triple, textOf } from "../../../domain/rdf/triples.ts";
import type { Terms } from "../profile/consent/terms.ts";
import type { Denials } from "./denials.ts";
import { abstract, PRECISIONS, STAND_IN, vary } from "./obfuscate.ts";
import { categoryOf, LOCATION, WITHIN } from "./ontology.ts";
import { isTarget, type Rule } from "./rules.ts";
import type { Form, Need, Screen } from "./screens.ts";
import type { ServiceLayer } from "./service-layer.ts";
import { type Found, findSubstitute } from "./substitutes.ts";
import type { Trace } from "./traces.ts";

export const coarsenessOf = (terms: Terms | null | undefined): number =>
  terms?.substitute ? STAND_IN : PRECISIONS.indexOf(terms?.precision ?? "EXACT");

/** The terms of a rule that limits a fact, and the bindings with which its check holds. One that is in doubt may have none. */
export interface Limit {
  terms: Terms;
  bindings?: Bindings;
}

export interface LimitDependencies {
  services: ServiceLayer;
  denials: Denials;
  trace: Trace;
  at: Date;
  rules: readonly Rule[];
  /** Whether a rule is about this asker and purpose, for some data. */
  isForAsker(rule: Rule, category: string): boolean;
  /** What a substitute is varied by. Null where only the truth will do. */
  seed: Buffer | null;
}

export class Limits {
  readonly #with: LimitDependencies;

  constructor(dependencies: LimitDependencies) {
    this.#with = dependencies;
  }

  /** The forms of a fact that may be told, under all the limits that apply to it. */
  async apply(fact: Triple, limits: readonly Limit[], why: Need): Promise<Form[]> {
    const { trace, seed } = this.#with;
    const [subject, predicate] = fact;
    const substitutes = limits.filter(({ terms }) => terms.substitute);
    const [blurring] = limits
      .map(({ terms }) => terms)
      .filter((terms) => !terms.substitute)
      .sort((a, b) => coarsenessOf(b) - coarsenessOf(a));
    if (substitutes.length === 0) {
      if (!blurring) return [{ fact, coarseness: 0 }];
      trace.note("OBFUSCATION", `It was made no finer than: ${blurring.precision.toLowerCase().replace("_", " ")}.`);
      return this.#blur(fact, blurring, why);
    }
    if (!seed) {
      trace.note("OBFUSCATION", "A substitute will not do for an order, so it was withheld.");
      return [];
    }
    // A stated substitute says nothing true, so it is coarser than one that a check finds.
    const stated = substitutes.map(({ terms }) => terms.substitute).find((term) => term && !isVariable(term));
    const found = stated ? { value: stated, inputs: [] } : await this.#findCoarsest(fact, substitutes, blurring, why);
    trace.note("OBFUSCATION", found ? "A substitute stood in for it." : "Your other rules withhold its substitute.");
    if (!found) return [];
    const told: Triple = [subject, predicate, vary(categoryOf(predicate), found.value, seed)];
    this.#with.services.lineage.note(told, found.inputs);
    return [{ fact: told, coarseness: STAND_IN }];
  }

  /** For an input that no rule lets the asker know just now. A limit that is set for them still holds, whatever its conditions. */
  forAsker(input: Form, why: Need): Promise<Form[]> {
    return this.#coarsest(input, this.#allowing(input.fact, why).filter(this.#isForAsker), why);
  }

  /**
   * What a service is sent: nothing that is denied, and no finer than the asker's coarsest limit, or else the owner's
   * coarsest for anyone. The conditions of a limit are not looked at, as a check may itself need the service.
   */
  readonly forService: Screen = async (input, why) => {
    const forms = (await this.#with.denials.forService(input.fact, why)) ? [] : await this.#limitForService(input, why);
    if (forms[0] !== input) {
      const name = textOf(input.fact[1]);
      this.#with.trace.note(
        "OBFUSCATION",
        forms.length > 0 ? `A service gets only a coarser ${name}.` : `Your rules keep ${name} from a service.`,
      );
    }
    return forms;
  };

  async #limitForService(input: Form, why: Need): Promise<Form[]> {
    const all = this.#allowing(input.fact, why);
    const own = all.filter(this.#isForAsker);
    if (own.some(({ terms }) => coarsenessOf(terms) > 0)) return this.#coarsest(input, own, why);
    const precisions = all.filter(({ terms }) => !terms?.substitute);
    const forms = await this.#coarsest(input, precisions, why);
    const { denials } = this.#with;
    const isKeptFromOthers =
      precisions.length < all.length || [input, ...forms].some(({ fact }) => denials.forOthers(fact));
    // A substitute or a denial for others does not cut off an asker who may know the truth.
    return isKeptFromOthers && !(await denials.exemptsAsker(input.fact)) ? [] : forms;
  }

  readonly #isForAsker = (rule: Rule): boolean =>
    this.#with.isForAsker(rule, rule.terms?.target ? categoryOf(rule.terms.target[1]) : rule.category);

  /** The rules that let a fact be read. A place also falls under the precision of what is being derived from it. */
  #allowing(fact: Triple, { path }: Need): Rule[] {
    const { rules, isForAsker } = this.#with;
    return rules.filter((rule) => {
      const { granted, terms } = rule;
      if (!granted || terms?.writes) return false;
      if (!terms?.target) return isForAsker(rule, categoryOf(fact[1]));
      const { target } = terms;
      const names = (each: Triple): boolean => isTarget(target, each);
      return names(fact) || (fact[1] === LOCATION && terms.precision !== "EXACT" && path.some(names));
    });
  }

  /** A substitute is not made here: it would give a false answer to a check, or to another asker. */
  async #coarsest(input: Form, rules: readonly Rule[], why: Need): Promise<Form[]> {
    const [terms] = rules.map((rule) => rule.terms).sort((a, b) => coarsenessOf(b) - coarsenessOf(a));
    if (!terms || coarsenessOf(terms) <= input.coarseness) return [input];
    return terms.substitute ? [] : this.#blur(input.fact, terms, why);
  }

  /** What the checks of some rules find is true, so a precision applies to it. Of two places, the outer one counts. */
  async #findCoarsest(
    fact: Triple,
    limits: readonly Limit[],
    blurring: Terms | undefined,
    why: Need,
  ): Promise<Found | null> {
    const { services, denials } = this.#with;
    let coarsest: Found | null = null;
    for (const { terms, bindings } of limits) {
      const found = bindings && (await findSubstitute(services, fact, terms, bindings, why));
      if (!found) return null;
      if (!coarsest || services.known([coarsest.value, WITHIN, found.value]).length > 0) coarsest = found;
    }
    if (!coarsest) return null;
    const value = blurring ? this.#abstract([fact[0], fact[1], coarsest.value], blurring) : coarsest.value;
    return value === null || (await denials.forReplacement([fact[0], fact[1], value])) ? null : { ...coarsest, value };
  }

  #abstract(fact: Triple, { precision }: Terms): Term | null {
    const { services, at } = this.#with;
    return abstract(fact, precision, (pattern) => services.known(pattern), at);
  }

  async #blur(fact: Triple, terms: Terms, why: Need): Promise<Form[]> {
    const { services, denials } = this.#with;
    const coarseness = coarsenessOf(terms);
    const coarser = async (finer: Triple): Promise<Form[]> => {
      const value = this.#abstract(finer, terms);
      if (value === null) return [];
      const blurred: Triple = [finer[0], finer[1], value];
      if (await denials.forReplacement(blurred)) return [];
      services.lineage.note(blurred, [finer]);
      return [{ fact: blurred, coarseness }];
    };
    const direct = await coarser(fact);
    if (direct.length > 0 || fact[1] === LOCATION || !services.wasSupplied(fact)) return direct;

    // What is derived from a place, as the weather is, is derived again from the coarser place.
    let usedPlace = false;
    const blurPlace: Screen = async (input) => {
      if (input.fact[1] !== LOCATION) return [input];
      usedPlace = true;
      return input.coarseness >= coarseness ? [input] : coarser(input.fact);
    };
    const derived = await services.supplied(fact, { ...why, screens: [...why.screens, blurPlace] });
    return usedPlace ? derived.map((each) => ({ fact: each, coarseness })) : [];
  }
}

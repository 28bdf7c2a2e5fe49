// A limit is a rule's precision or substitute. It applies to answers, to what they are derived from, and to what a service is sent.
import { type Bindings, isVariable, substitute, type Triple, textOf } from "../../../platform/rdf/triples.ts";
import type { Terms } from "../consent/terms.ts";
import { abstract, PRECISIONS, STAND_IN, vary } from "./obfuscate.ts";
import { categoryOf, LOCATION } from "./ontology.ts";
import type { Rule } from "./rules.ts";
import type { Form, Need, Screen } from "./screens.ts";
import type { ServiceLayer } from "./service-layer.ts";
import type { Trace } from "./traces.ts";

export const coarsenessOf = (terms: Terms | null | undefined): number =>
  terms?.substitute ? STAND_IN : PRECISIONS.indexOf(terms?.precision ?? "EXACT");

export interface LimitDependencies {
  services: ServiceLayer;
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

  /** The forms of a fact under the rule that allows it. */
  async apply(fact: Triple, terms: Terms | null, bindings: Bindings, why: Need): Promise<Form[]> {
    const { trace, seed } = this.#with;
    const [subject, predicate] = fact;
    if (terms?.substitute) {
      trace.note(
        "OBFUSCATION",
        seed ? "A substitute stood in for it." : "A substitute will not do for an order, so it was withheld.",
      );
      const [, , stated] = substitute([subject, predicate, terms.substitute], bindings);
      return seed
        ? [{ fact: [subject, predicate, vary(categoryOf(predicate), stated, seed)], coarseness: STAND_IN }]
        : [];
    }
    if (!terms || terms.precision === "EXACT") return [{ fact, coarseness: 0 }];
    trace.note("OBFUSCATION", `It was made no finer than: ${terms.precision.toLowerCase().replace("_", " ")}.`);
    return this.#blur(fact, terms, why);
  }

  /** For an input that no rule lets the asker know just now. A limit that is set for them still holds, whatever its conditions. */
  forAsker(input: Form, why: Need): Promise<Form[]> {
    return this.#coarsest(input, this.#allowing(input.fact, why).filter(this.#isForAsker), why);
  }

  /**
   * What a service is sent: no finer than the asker's coarsest limit, or else the owner's coarsest for anyone. Conditions
   * are not looked at, as a check may itself need the service.
   */
  readonly forService: Screen = async (input, why) => {
    const all = this.#allowing(input.fact, why);
    const own = all.filter(this.#isForAsker);
    const mayKnow = own.some(({ terms }) => !terms?.target || terms.target[1] === input.fact[1]);
    // A substitute for others does not cut off an asker who may know the truth.
    const limiting = own.some(({ terms }) => coarsenessOf(terms) > 0)
      ? own
      : all.filter(({ terms }) => !(mayKnow && terms?.substitute));
    const forms = await this.#coarsest(input, limiting, why);
    if (forms[0] !== input) {
      const name = textOf(input.fact[1]);
      this.#with.trace.note(
        "OBFUSCATION",
        forms.length > 0 ? `A service gets only a coarser ${name}.` : `Your rules keep ${name} from a service.`,
      );
    }
    return forms;
  };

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
      const names = ([subject, predicate]: Triple): boolean =>
        target[1] === predicate && (target[0] === subject || isVariable(target[0]) || isVariable(subject));
      return names(fact) || (fact[1] === LOCATION && terms.precision !== "EXACT" && path.some(names));
    });
  }

  /** A substitute is not made here: it would give a false answer to a check, or to another asker. */
  async #coarsest(input: Form, rules: readonly Rule[], why: Need): Promise<Form[]> {
    const [terms] = rules.map((rule) => rule.terms).sort((a, b) => coarsenessOf(b) - coarsenessOf(a));
    if (!terms || coarsenessOf(terms) <= input.coarseness) return [input];
    return terms.substitute ? [] : this.#blur(input.fact, terms, why);
  }

  async #blur(fact: Triple, terms: Terms, why: Need): Promise<Form[]> {
    const { services, at } = this.#with;
    const coarseness = coarsenessOf(terms);
    const coarser = (finer: Triple): Form[] => {
      const value = abstract(finer, terms.precision, (pattern) => services.known(pattern), at);
      return value === null ? [] : [{ fact: [finer[0], finer[1], value], coarseness }];
    };
    const direct = coarser(fact);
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

import { createHmac } from "node:crypto";
import { Refusal } from "../../../platform/errors/refusal.ts";
import {
  type Bindings,
  isVariable,
  literal,
  substitute,
  type Term,
  type Triple,
  textOf,
  unify,
  variablesIn,
} from "../../../platform/rdf/triples.ts";
import { isBetween, localTime } from "../../../platform/runtime/local-time.ts";
import { consents, isAbout, type Recipient } from "../consent/covers.ts";
import type { Runtime } from "../runtime.ts";
import type { Vocabulary } from "../vocabulary/vocabulary.ts";
import { walletOf } from "./contents.ts";
import { abstract, PRECISIONS, vary } from "./obfuscate.ts";
import { categoryOf, LABEL, LOCATION, ME, TYPE, word } from "./ontology.ts";
import { sourcesOf } from "./resources/sources.ts";
import { ASKER, type Rule, type Terms } from "./rules.ts";
import { join, need, type ServiceFact, ServiceLayer } from "./service-layer.ts";
import { Trace } from "./traces.ts";

declare const layer: unique symbol;

/** What an asker may be told. Only `Inquiry` makes one. */
export type AuthorisedFact = Triple & { readonly [layer]: "authorised" };

export interface Asking {
  ownerId: string;
  /** The asker's name in the wallet, and their kind. */
  asker: Term;
  kind: "Person" | "Staff" | "Partner" | "Agent";
  recipient: Recipient;
  purpose: string;
  at: Date;
  /** What a substitute stays the same for: one pseudonym, or else one asker. */
  scope: string;
  /** Something will be paid for or delivered on the strength of the answer. */
  needsTruth: boolean;
}

interface Allowance {
  terms: Terms | null;
  bindings: Bindings;
}

const coarseness = ({ terms }: Allowance): number =>
  terms?.substitute ? PRECISIONS.length : PRECISIONS.indexOf(terms?.precision ?? "EXACT");

/** One asker's questions to one wallet, in the paper's eight steps. */
export class Inquiry {
  readonly trace: Trace;
  readonly #runtime: Runtime;
  readonly #asking: Asking;
  readonly #vocabulary: Vocabulary;
  readonly #rules: readonly Rule[];
  readonly #services: ServiceLayer;

  static async open(
    runtime: Runtime,
    asking: Asking,
    vocabulary: Vocabulary,
    rules: readonly Rule[],
  ): Promise<Inquiry> {
    const [trace, wallet] = [new Trace(), await walletOf(runtime, asking.ownerId)];
    const services = new ServiceLayer(wallet.core, await sourcesOf(runtime, wallet, asking.at), trace);
    services.context.add([word("query"), word("sender"), asking.asker]);
    services.context.add([word("query"), word("purpose"), literal(asking.purpose)]);
    services.context.add([asking.asker, TYPE, word(asking.kind)]);
    trace.note("CONTEXT", `${asking.kind} asks, for: ${vocabulary.label("PURPOSE", asking.purpose)}.`);
    return new Inquiry(runtime, asking, vocabulary, rules, services, trace);
  }

  private constructor(
    runtime: Runtime,
    asking: Asking,
    vocabulary: Vocabulary,
    rules: readonly Rule[],
    services: ServiceLayer,
    trace: Trace,
  ) {
    this.#runtime = runtime;
    this.#asking = asking;
    this.#vocabulary = vocabulary;
    this.#rules = rules;
    this.#services = services;
    this.trace = trace;
  }

  /** Patterns are joined over authorised facts alone, so a yes-or-no question tells no more than an open one. */
  query(patterns: readonly Triple[]): Promise<Bindings[]> {
    return this.#withinLimits([], async () => {
      this.trace.note("NEEDS", `They want ${patterns.map(([, predicate]) => textOf(predicate)).join(", ")}.`);
      for (const pattern of patterns) {
        if ((await this.#possible(pattern, categoryOf(pattern[1]), false)).length > 0) continue;
        this.trace.note("PRE_CHECK", `No rule could let them know ${textOf(pattern[1])}, so nothing was looked up.`);
        return [];
      }
      this.trace.note("PRE_CHECK", "A rule may allow it.");
      const rows = await join(patterns, {}, this.#services.budget, (goal) => this.#authorised(goal));
      this.trace.note(
        "ANSWER",
        rows.length === 0
          ? "They were told nothing."
          : `They were told: ${rows
              .map(
                (row) =>
                  Object.values(row)
                    .map((term) => this.labelOf(term))
                    .join(", ") || "yes",
              )
              .join("; ")}.`,
      );
      return rows;
    });
  }

  /** For what is shared as a whole or not at all, such as purchases. */
  permitsCategory(category: string): Promise<boolean> {
    return this.#permits([ME, word("fact"), literal("")], category, false);
  }

  permitsWriting(fact: Triple): Promise<boolean> {
    return this.#permits(fact, categoryOf(fact[1]), true);
  }

  /** Call it only for a term of an answer. */
  labelOf(term: Term): string {
    return textOf(this.#services.known([term, LABEL, "?label"])[0]?.[2] ?? term);
  }

  #permits(fact: Triple, category: string, writes: boolean): Promise<boolean> {
    return this.#withinLimits(false, async () => {
      const allowed = (await this.#allowance(await this.#possible(fact, category, writes), fact, category)) !== null;
      this.trace.note(
        "ANSWER",
        `${this.#vocabulary.label("DATA", category)}: ${writes ? "writing" : "reading"} was ${allowed ? "allowed" : "refused"}.`,
      );
      return allowed;
    });
  }

  /** To the asker, a limit looks like any other refusal. The owner reads of it in the trace. */
  #withinLimits<Result>(refusal: Result, work: () => Promise<Result>): Promise<Result> {
    return work().catch((error: unknown) => {
      if (!(error instanceof Refusal)) throw error;
      this.trace.note("ANSWER", `They were told nothing. ${error.message}`);
      return refusal;
    });
  }

  async #authorised([subject, predicate]: Triple): Promise<AuthorisedFact[]> {
    const [goal, category] = [[subject, predicate, "?value"] as const, categoryOf(predicate)];
    const rules = await this.#possible(goal, category, false);
    if (rules.length === 0) return [];
    const authorised = new Map<string, Triple>();
    for (const fact of await this.#services.facts(goal, need())) {
      const allowance = await this.#allowance(rules, fact, category);
      for (const value of allowance ? await this.#revise(fact, allowance) : [])
        authorised.set(`${fact[0]} ${value}`, [fact[0], predicate, value]);
    }
    return [...authorised.values()] as AuthorisedFact[];
  }

  /** The pre-check: the rules that could apply, by what is known without a call. None when a refusal is certain. */
  async #possible(goal: Triple, category: string, writes: boolean): Promise<Rule[]> {
    const { purpose, recipient } = this.#asking;
    const use = { purpose, category, recipient };
    const rules: Rule[] = [];
    for (const rule of this.#rules.filter((each) => isAbout(this.#vocabulary, each, use))) {
      const { terms, granted } = rule;
      const holds = terms
        ? terms.writes === writes && (await this.#holdsBeforehand(terms, goal))
        : !(writes && granted);
      if (terms && !granted && holds === true) return [];
      if (holds !== false) rules.push(rule);
    }
    return consents(
      this.#vocabulary,
      rules.filter(({ terms, granted }) => granted || !terms),
      use,
    )
      ? rules
      : [];
  }

  async #holdsBeforehand({ target, during, check, unless }: Terms, goal: Triple): Promise<boolean | "unknown"> {
    if (during) {
      const time = localTime(this.#asking.at, during.timeZone);
      if (!during.weekdays.includes(time.weekday) || !isBetween(time, during)) return false;
    }
    if (target?.some((term, at) => !isVariable(term) && !isVariable(goal[at] ?? "") && term !== goal[at])) return false;
    // Only what hangs on no resource, however indirectly, can be settled now.
    const open = new Set(variablesIn(target ? [target] : []));
    let settled = check;
    for (let count = -1; count !== settled.length; ) {
      count = settled.length;
      settled = settled.filter((pattern) => !this.#services.isOpen(pattern) && !pattern.some((term) => open.has(term)));
      for (const variable of variablesIn(check.filter((pattern) => !settled.includes(pattern))))
        if (variable !== ASKER) open.add(variable);
    }
    if ((await this.#services.solve(settled, { [ASKER]: this.#asking.asker }, need())).length === 0) return false;
    const coversGoal = !target || target.every((term, at) => isVariable(term) || term === goal[at]);
    return settled.length === check.length && unless.length === 0 && coversGoal ? true : "unknown";
  }

  /** The post-check. A rule that denies wins, also when a resource that it rests on has failed. Then the coarser answer wins. */
  async #allowance(rules: readonly Rule[], fact: Triple, category: string): Promise<Allowance | null> {
    const applying: (Rule & Allowance)[] = [];
    for (const rule of rules) {
      const [bindings, isInDoubt] = rule.terms ? await this.#check(rule.terms, fact) : [{}, false];
      if (rule.terms && !rule.granted && (bindings || isInDoubt)) {
        this.trace.note("POST_CHECK", `${rule.terms.label ?? "A rule"}: this forbids it.`);
        return null;
      }
      if (bindings && !isInDoubt) applying.push({ ...rule, bindings });
    }
    const { purpose, recipient } = this.#asking;
    const isAllowed = consents(this.#vocabulary, applying, { purpose, category, recipient });
    const [coarsest = null] = isAllowed
      ? applying.filter(({ granted }) => granted).sort((a, b) => coarseness(b) - coarseness(a))
      : [];
    this.trace.note(
      "POST_CHECK",
      coarsest ? `${coarsest.terms?.label ?? "Your choice"}: this allows it.` : "No rule's conditions hold.",
    );
    return coarsest;
  }

  async #check(
    { target, check, unless }: Terms,
    fact: Triple,
  ): Promise<[bindings: Bindings | undefined, isInDoubt: boolean]> {
    const own = { [ASKER]: this.#asking.asker };
    const [start, why] = [target ? unify(target, fact, own) : own, need()];
    for (const bindings of start ? await this.#services.solve(check, start, why) : []) {
      if (unless.length === 0 || (await this.#services.solve(unless, bindings, why)).length === 0)
        return [bindings, why.doubt.exists];
    }
    return [undefined, why.doubt.exists];
  }

  async #revise(fact: ServiceFact, { terms, bindings }: Allowance): Promise<Term[]> {
    const { at, ownerId, scope, needsTruth } = this.#asking;
    const [subject, predicate, value] = fact;
    if (terms?.substitute) {
      this.trace.note(
        "OBFUSCATION",
        needsTruth ? "A substitute will not do for an order, so it was withheld." : "A substitute stood in for it.",
      );
      const seed = createHmac("sha256", this.#runtime.keys("substitute")).update(`${ownerId} ${scope}`).digest();
      return needsTruth
        ? []
        : [vary(categoryOf(predicate), substitute([subject, predicate, terms.substitute], bindings)[2], seed)];
    }
    if (!terms || terms.precision === "EXACT") return [value];
    const coarser = (finer: Triple): Term | null =>
      abstract(finer, terms.precision, (pattern) => this.#services.known(pattern), at);
    this.trace.note("OBFUSCATION", `It was made no finer than: ${terms.precision.toLowerCase().replace("_", " ")}.`);
    const direct = coarser(fact);
    if (direct || predicate === LOCATION) return direct ? [direct] : [];

    // What is derived from a place, as the weather is, is derived again from the coarser place.
    let usedPlace = false;
    const blur = (given: Triple): Triple | null => {
      if (given[1] !== LOCATION) return given;
      const place = coarser(given);
      usedPlace = true;
      return place === null ? null : [given[0], LOCATION, place];
    };
    const derived = await this.#services.facts([subject, predicate, "?value"], need(blur));
    return usedPlace ? derived.map(([, , object]) => object) : [];
  }
}

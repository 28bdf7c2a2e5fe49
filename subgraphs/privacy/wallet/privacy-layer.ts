import { createHmac } from "node:crypto";
import { allowData } from "../../../domain/grants/limits.ts";
import {
  type Bindings,
  keyOf,
  literal,
  substitute,
  type Term,
  type Triple,
  textOf,
} from "../../../domain/rdf/triples.ts";
import type { Caller } from "../../../platform/access/caller.ts";
import { Refusal } from "../../../platform/errors/refusal.ts";
import { consents, isAbout, type Recipient } from "../profile/consent/covers.ts";
import type { Runtime } from "../runtime.ts";
import type { Vocabulary } from "../vocabulary/vocabulary.ts";
import { Checks, type Outcome } from "./checks.ts";
import { type Wallet, walletOf } from "./contents.ts";
import { Denials } from "./denials.ts";
import { coarsenessOf, type Limit, Limits } from "./limits.ts";
import { STAND_IN } from "./obfuscate.ts";
import { categoryOf, LABEL, LOCATION, ME, TYPE, word } from "./ontology.ts";
import { type Source, sourcesOf } from "./resources/sources.ts";
import type { Rule } from "./rules.ts";
import { type Form, type Need, need } from "./screens.ts";
import { join, type RecordSending, ServiceLayer } from "./service-layer.ts";
import { Trace } from "./traces.ts";
import { type IsWritable, writableBeyond } from "./writable.ts";
import { partFor, type Reader } from "./written.ts";

declare const layer: unique symbol;

/** What an asker may be told. Only `Inquiry` makes one. */
export type AuthorisedFact = Triple & { readonly [layer]: "authorised" };

export interface Asking {
  ownerId: string;
  /** The asker's name in the wallet, and their kind. */
  asker: Term;
  kind: "Person" | "Staff" | "Partner" | "Agent";
  recipient: Recipient;
  reader: Reader;
  purpose: string;
  at: Date;
  /** What a substitute stays the same for: one pseudonym, or else one asker. */
  scope: string;
  /** Something will be paid for or delivered on the strength of the answer. */
  needsTruth: boolean;
  /** Those of the asker's grants. They bind the facts behind an answer too. */
  grantLimits: Caller["limits"];
  recordSending: RecordSending;
}

interface Allowance {
  limits: Limit[];
  /** Whether one of the rules that allow the fact has it as its target. */
  isNamed: boolean;
}

const namesItsFact = ({ granted, terms }: Rule): boolean => granted && Boolean(terms?.target);

/** One asker's questions to one wallet, in the paper's eight steps. */
export class Inquiry {
  readonly trace = new Trace();
  /** The categories of all that the answers so far have told, and of the facts behind that. */
  readonly released = new Set<string>();
  /** Only the part that this asker may be answered from. */
  readonly #wallet: Wallet;
  readonly #asking: Asking;
  readonly #vocabulary: Vocabulary;
  readonly #rules: readonly Rule[];
  readonly #services: ServiceLayer;
  readonly #checks: Checks;
  readonly #denials: Denials;
  readonly #limits: Limits;
  readonly #needs = new Map<string, Need>();
  readonly #inputRules = new Map<string, Rule[]>();
  /** The labels that sources gave to the terms of answers. They are side facts, so only those that may be told are here. */
  readonly #labels = new Map<Term, Term>();

  static async open(
    runtime: Runtime,
    asking: Asking,
    vocabulary: Vocabulary,
    rules: readonly Rule[],
  ): Promise<Inquiry> {
    const wallet = await partFor(asking.reader, await walletOf(runtime, asking.ownerId));
    const sources = await sourcesOf(runtime, wallet, asking.at);
    const isWritable = writableBeyond(asking.reader, wallet, rules, sources);
    return new Inquiry(runtime, asking, vocabulary, rules, wallet, sources, isWritable);
  }

  private constructor(
    { keys }: Runtime,
    asking: Asking,
    vocabulary: Vocabulary,
    rules: readonly Rule[],
    wallet: Wallet,
    sources: readonly Source[],
    isWritable: IsWritable,
  ) {
    const { trace } = this;
    const { ownerId, asker, kind, purpose, at, scope, needsTruth } = asking;
    const services = new ServiceLayer(wallet, sources, trace, {
      screen: (input, why) => this.#limits.forService(input, why),
      record: asking.recordSending,
    });
    this.#wallet = wallet;
    this.#asking = asking;
    this.#vocabulary = vocabulary;
    this.#rules = rules;
    this.#services = services;
    this.#checks = new Checks(services, asking, isWritable);
    this.#denials = new Denials(vocabulary, rules, this.#checks, asking);
    this.#limits = new Limits({
      services,
      denials: this.#denials,
      trace,
      at,
      rules,
      isForAsker: (rule, category) => this.#isAbout(rule, category),
      seed: needsTruth ? null : createHmac("sha256", keys("substitute")).update(`${ownerId} ${scope}`).digest(),
    });
    services.context.add([word("query"), word("sender"), asker]);
    services.context.add([word("query"), word("purpose"), literal(purpose)]);
    services.context.add([asker, TYPE, word(kind)]);
    trace.note("CONTEXT", `${kind} asks, for: ${vocabulary.label("PURPOSE", purpose)}.`);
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
      await this.#noteReleased(patterns, rows);
      const answer = rows.map((row) => this.#describeRow(row)).join("; ");
      this.trace.note("ANSWER", rows.length === 0 ? "They were told nothing." : `They were told: ${answer}.`);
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
    return textOf(this.#wallet.core.objects(term, LABEL)[0] ?? this.#labels.get(term) ?? term);
  }

  /** A row without variables is the answer to a yes-or-no question. */
  #describeRow(row: Bindings): string {
    const labels = Object.values(row).map((term) => this.labelOf(term));
    return labels.join(", ") || "yes";
  }

  async #noteReleased(patterns: readonly Triple[], rows: readonly Bindings[]): Promise<void> {
    const { lineage } = this.#services;
    const told = rows.flatMap((row) => patterns.map((pattern) => substitute(pattern, row)));
    for (const term of new Set(rows.flatMap((row) => Object.values(row)))) {
      const label = this.#labels.get(term);
      if (label) told.push(...(await lineage.behind([term, LABEL, label])));
    }
    for (const category of await lineage.categoriesOf(told)) this.released.add(category);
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
    const goal = [subject, predicate, "?value"] as const;
    const category = categoryOf(predicate);
    const rules = await this.#possible(goal, category, false);
    if (rules.length === 0) return [];
    const services = this.#services;
    const strict = this.#needFor(category, false);
    const widest = rules.some(namesItsFact) ? this.#needFor(category, true) : strict;
    let strictly: Set<string> | undefined;
    const authorised = new Map<string, Triple>();
    for (const fact of await services.facts(goal, widest)) {
      const allowance = await this.#allowance(rules, fact, category);
      if (!allowance) continue;
      // Naming a side fact, such as `:within`, is no consent to the location that it describes.
      if (widest !== strict && !this.#wallet.core.has(fact) && !(await services.origins.mayDescribe(fact, strict)))
        continue;
      if (widest !== strict && !allowance.isNamed) {
        strictly ??= new Set((await services.facts(goal, strict)).map(keyOf));
        if (!strictly.has(keyOf(fact))) continue;
      }
      const why = allowance.isNamed ? widest : strict;
      for (const { fact: told, coarseness } of await this.#limits.apply(fact, allowance.limits, why)) {
        authorised.set(keyOf(told), told);
        // The owner has chosen to tell the place itself, or one that the rule's check found from it.
        const isToldPlace =
          predicate === LOCATION &&
          !this.#wallet.core.has(fact) &&
          (coarseness !== STAND_IN || services.lineage.isMadeFrom(told, fact));
        for (const term of [told[0], told[2]]) {
          const [label] = services.context.match([term, LABEL, "?label"]);
          if (!label) continue;
          // A rule that names a fact is no consent to the location, unless the fact comes from it.
          const isFromPlace = (await services.lineage.categoriesOf([told])).has("LOCATION");
          if (isToldPlace || (await services.origins.mayDescribe(label, isFromPlace ? why : strict)))
            this.#labels.set(term, label[2]);
        }
      }
    }
    return [...authorised.values()] as AuthorisedFact[];
  }

  /** The need for an answer in a category. `isNamed` says that a rule has the answer as its target. */
  #needFor(category: string, isNamed: boolean): Need {
    const key = `${category} ${isNamed}`;
    const made = this.#needs.get(key) ?? need((input, why) => this.#screen(input, why, category, isNamed));
    this.#needs.set(key, made);
    return made;
  }

  /** The forms in which a fact may be used to derive this asker's answer. */
  async #screen(input: Form, why: Need, answerCategory: string, isNamed: boolean): Promise<Form[]> {
    const { fact } = input;
    const goal = [fact[0], fact[1], "?value"] as const;
    const category = categoryOf(fact[1]);
    if (category !== "OTHER_FACTS" && !allowData(this.#asking.grantLimits, category)) return [];
    const rules = this.#inputRules.get(keyOf(goal)) ?? (await this.#possible(goal, category, false));
    this.#inputRules.set(keyOf(goal), rules);
    // A yes to purchases gives a partner only those of its own brands, so it does not cover what follows from them all.
    const isPartial = category === "PURCHASE_HISTORY" && this.#asking.recipient.organizationId !== undefined;
    const allowance = rules.length > 0 && !isPartial ? await this.#allowance(rules, fact, category) : null;
    if (allowance) return this.#limits.apply(fact, allowance.limits, why);
    if ((isNamed || category === "OTHER_FACTS") && !(await this.#denials.forAnswer(fact, answerCategory)))
      return this.#limits.forAsker(input, why);
    this.trace.note("POST_CHECK", `They may not know ${textOf(fact[1])}, so nothing that comes from it was used.`);
    return [];
  }

  #isAbout(rule: Rule, category: string): boolean {
    const { purpose, recipient } = this.#asking;
    return isAbout(this.#vocabulary, rule, { purpose, category, recipient });
  }

  /** The pre-check: the rules that could apply, by what is known without a call. None when a refusal is certain. */
  async #possible(goal: Triple, category: string, writes: boolean): Promise<Rule[]> {
    const { purpose, recipient } = this.#asking;
    const use = { purpose, category, recipient };
    const rules: Rule[] = [];
    for (const rule of this.#rules.filter((each) => this.#isAbout(each, category))) {
      const { terms, granted } = rule;
      const holds = terms
        ? terms.writes === writes && (await this.#checks.beforehand(terms, goal))
        : !(writes && granted);
      if (terms && !granted && holds === true) return [];
      if (holds !== false) rules.push(rule);
    }
    // A rule that denies only under a condition is left to the post-check.
    const bestCase = rules.filter(({ terms, granted }) => granted || !terms);
    return consents(this.#vocabulary, bestCase, use) ? rules : [];
  }

  /** The post-check. A rule that is in doubt allows nothing, but it still denies or limits. */
  async #allowance(rules: readonly Rule[], fact: Triple, category: string): Promise<Allowance | null> {
    const applying: Rule[] = [];
    const limits: Limit[] = [];
    for (const rule of rules) {
      const { terms, granted } = rule;
      const { bindings, isInDoubt }: Outcome = terms
        ? await this.#checks.run(terms, fact)
        : { bindings: {}, isInDoubt: false };
      if (!bindings && !isInDoubt) continue;
      if (terms && !granted) {
        this.trace.note("POST_CHECK", `${terms.label ?? "A rule"}: this forbids it.`);
        return null;
      }
      if (!isInDoubt) applying.push(rule);
      if (terms && coarsenessOf(terms) > 0) limits.push({ terms, bindings });
    }
    const { purpose, recipient } = this.#asking;
    const isAllowed = consents(this.#vocabulary, applying, { purpose, category, recipient });
    const [coarsest = null] = isAllowed
      ? applying.filter(({ granted }) => granted).sort((a, b) => coarsenessOf(b.terms) - coarsenessOf(a.terms))
      : [];
    this.trace.note(
      "POST_CHECK",
      coarsest ? `${coarsest.terms?.label ?? "Your choice"}: this allows it.` : "No rule's conditions hold.",
    );
    return coarsest && { limits, isNamed: applying.some(namesItsFact) };
  }
}

// The top layer of a wallet, which decides what one asker is told. index.ts explains how the layers fit together.
import { createHmac } from "node:crypto";
import { limitsAllowData } from "../../../domain/grants/limits.ts";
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
import { choiceAppliesTo, choicesAllow, type Recipient } from "../profile/consent/combine-choices.ts";
import type { Runtime } from "../runtime.ts";
import type { Vocabulary } from "../vocabulary/vocabulary.ts";
import { type CheckOutcome, Checks } from "./checks.ts";
import { type Wallet, walletOf } from "./contents.ts";
import { Denials } from "./denials.ts";
import { type FactForm, type Lookup, newLookup } from "./fact-filters.ts";
import { SUBSTITUTE_COARSENESS } from "./obfuscated-values.ts";
import { coarsenessOf, type Obfuscation, Obfuscator } from "./obfuscator.ts";
import { categoryOf, LABEL, LOCATION, ME, TYPE, walletIri } from "./ontology.ts";
import { type Source, sourcesOf } from "./resources/sources.ts";
import type { WalletRule } from "./rules.ts";
import { joinPatterns, type RecordSending, ServiceLayer } from "./service-layer.ts";
import { Trace } from "./traces.ts";
import { type Reader, visiblePart } from "./visible-part.ts";
import { type IsWritable, writableOutsidePart } from "./writable-by-others.ts";

declare const layer: unique symbol;

/** A fact that the asker may be told. Only `PrivacyLayer` creates this type. */
export type AuthorisedFact = Triple & { readonly [layer]: "authorised" };

/** Who is asking which wallet, why and when. */
export interface QueryContext {
  ownerId: string;
  /** The IRI that `?asker` stands for in a rule's check. */
  asker: Term;
  kind: "Person" | "Staff" | "Partner" | "Agent";
  recipient: Recipient;
  /** Decides which part of the wallet the asker is answered from. */
  reader: Reader;
  purpose: string;
  at: Date;
  /** Generated substitutes stay the same within this scope: one pseudonym, or else one asker. */
  substituteScope: string;
  /** True if a substitute must not be given, because the answer is used for an order or for record matching. */
  needsTruth: boolean;
  /** The limits of the asker's grant chain. They also apply to the source facts of an answer. */
  grantLimits: Caller["limits"];
  recordSending: RecordSending;
}

/** The result of a post-check that allows a fact. */
interface Allowance {
  obfuscations: Obfuscation[];
  /** Whether one of the rules that allow the fact has it as its target. */
  isTargeted: boolean;
}

const allowsByTarget = ({ granted, terms }: WalletRule): boolean => granted && Boolean(terms?.target);

/**
 * Answers one asker's queries to one wallet, in the steps of the e-wallet paper (docs/papers.md):
 *
 * - The pre-check finds the rules that could allow a fact. If there are none, nothing is looked up.
 * - The service layer finds the fact's true values.
 * - The post-check runs the rules' conditions for each value.
 * - The obfuscator blurs or replaces the values that are allowed.
 */
export class PrivacyLayer {
  readonly trace = new Trace();
  /** The data categories of all answers so far, and of their source facts, for the audit record. */
  readonly released = new Set<string>();
  /** Only the part of the wallet that this asker may be answered from. */
  readonly #wallet: Wallet;
  readonly #context: QueryContext;
  readonly #vocabulary: Vocabulary;
  readonly #rules: readonly WalletRule[];
  readonly #services: ServiceLayer;
  readonly #checks: Checks;
  readonly #denials: Denials;
  readonly #obfuscator: Obfuscator;
  readonly #lookups = new Map<string, Lookup>();
  /** Caches the result of the pre-check for source facts. */
  readonly #inputRules = new Map<string, WalletRule[]>();
  /** The labels that sources gave to the values in answers. It has only those that the asker may be told. */
  readonly #labels = new Map<Term, Term>();

  static async open(
    runtime: Runtime,
    context: QueryContext,
    vocabulary: Vocabulary,
    rules: readonly WalletRule[],
  ): Promise<PrivacyLayer> {
    const wallet = await visiblePart(context.reader, await walletOf(runtime, context.ownerId));
    const sources = await sourcesOf(runtime, wallet, context.at);
    const isWritable = writableOutsidePart(context.reader, wallet, rules, sources);
    return new PrivacyLayer(runtime, context, vocabulary, rules, wallet, sources, isWritable);
  }

  private constructor(
    { keys }: Runtime,
    context: QueryContext,
    vocabulary: Vocabulary,
    rules: readonly WalletRule[],
    wallet: Wallet,
    sources: readonly Source[],
    isWritable: IsWritable,
  ) {
    const { trace } = this;
    const { ownerId, asker, kind, purpose, at, substituteScope, needsTruth } = context;
    const services = new ServiceLayer(wallet, sources, trace, {
      filter: (input, lookup) => this.#obfuscator.filterForService(input, lookup),
      record: context.recordSending,
    });
    this.#wallet = wallet;
    this.#context = context;
    this.#vocabulary = vocabulary;
    this.#rules = rules;
    this.#services = services;
    this.#checks = new Checks(services, context, isWritable);
    this.#denials = new Denials(vocabulary, rules, this.#checks, context);
    this.#obfuscator = new Obfuscator({
      services,
      denials: this.#denials,
      trace,
      at,
      rules,
      isForAsker: (rule, category) => this.#appliesToAsker(rule, category),
      seed: needsTruth
        ? null
        : createHmac("sha256", keys("substitute")).update(`${ownerId} ${substituteScope}`).digest(),
    });
    services.context.add([walletIri("query"), walletIri("sender"), asker]);
    services.context.add([walletIri("query"), walletIri("purpose"), literal(purpose)]);
    services.context.add([asker, TYPE, walletIri(kind)]);
    trace.note("CONTEXT", `${kind} asks, for: ${vocabulary.label("PURPOSE", purpose)}.`);
  }

  /** Patterns are matched only against authorised facts, so a yes-or-no question reveals no more than an open one. */
  query(patterns: readonly Triple[]): Promise<Bindings[]> {
    return this.#orIfLimitExceeded([], async () => {
      this.trace.note("NEEDS", `They want ${patterns.map(([, predicate]) => textOf(predicate)).join(", ")}.`);
      for (const pattern of patterns) {
        if ((await this.#preCheck(pattern, categoryOf(pattern[1]), false)).length > 0) continue;
        this.trace.note("PRE_CHECK", `No rule could let them know ${textOf(pattern[1])}, so nothing was looked up.`);
        return [];
      }
      this.trace.note("PRE_CHECK", "A rule may allow it.");
      const rows = await joinPatterns(patterns, {}, this.#services.budget, (goal) => this.#authorisedFacts(goal));
      await this.#noteReleased(patterns, rows);
      const answer = rows.map((row) => this.#describeRow(row)).join("; ");
      this.trace.note("ANSWER", rows.length === 0 ? "They were told nothing." : `They were told: ${answer}.`);
      return rows;
    });
  }

  /** Whether the rules allow a category that is shared completely or not at all, such as purchases. */
  permitsCategory(category: string): Promise<boolean> {
    return this.#permits([ME, walletIri("fact"), literal("")], category, false);
  }

  permitsWriting(fact: Triple): Promise<boolean> {
    return this.#permits(fact, categoryOf(fact[1]), true);
  }

  /** Call it only for a value of an answer, because it does not check the rules. */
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
    const disclosed = rows.flatMap((row) => patterns.map((pattern) => substitute(pattern, row)));
    for (const term of new Set(rows.flatMap((row) => Object.values(row)))) {
      const label = this.#labels.get(term);
      if (label) disclosed.push(...(await lineage.sourceFactsOf([term, LABEL, label])));
    }
    for (const category of await lineage.categoriesOf(disclosed)) this.released.add(category);
  }

  #permits(fact: Triple, category: string, writes: boolean): Promise<boolean> {
    return this.#orIfLimitExceeded(false, async () => {
      const allowed = (await this.#postCheck(await this.#preCheck(fact, category, writes), fact, category)) !== null;
      this.trace.note(
        "ANSWER",
        `${this.#vocabulary.label("DATA", category)}: ${writes ? "writing" : "reading"} was ${allowed ? "allowed" : "refused"}.`,
      );
      return allowed;
    });
  }

  /**
   * Returns `fallback` if the work exceeds a limit on steps, calls or time. To the asker, that looks like any other
   * refusal. The owner can read the reason in the trace.
   */
  #orIfLimitExceeded<Result>(fallback: Result, work: () => Promise<Result>): Promise<Result> {
    return work().catch((error: unknown) => {
      if (!(error instanceof Refusal)) throw error;
      this.trace.note("ANSWER", `They were told nothing. ${error.message}`);
      return fallback;
    });
  }

  /** All values of a goal's subject and predicate that the asker may know, in the form in which they may know them. */
  async #authorisedFacts([subject, predicate]: Triple): Promise<AuthorisedFact[]> {
    const goal = [subject, predicate, "?value"] as const;
    const category = categoryOf(predicate);
    const rules = await this.#preCheck(goal, category, false);
    if (rules.length === 0) return [];
    const services = this.#services;
    // `strict` uses only source facts that the asker may know, or that are OTHER_FACTS and not denied. `widest` also
    // uses any other source fact that is not denied, but its results count only where a rule has the answer as its
    // target.
    const strict = this.#lookupFor(category, false);
    const widest = rules.some(allowsByTarget) ? this.#lookupFor(category, true) : strict;
    let strictKeys: Set<string> | undefined;
    const authorised = new Map<string, Triple>();
    for (const fact of await services.findFacts(goal, widest)) {
      const allowance = await this.#postCheck(rules, fact, category);
      if (!allowance) continue;
      // A rule that targets a side fact, such as `:within`, does not allow the location that the side fact describes.
      if (widest !== strict && !this.#wallet.core.has(fact) && !(await services.origins.mayDescribe(fact, strict)))
        continue;
      if (widest !== strict && !allowance.isTargeted) {
        strictKeys ??= new Set((await services.findFacts(goal, strict)).map(keyOf));
        if (!strictKeys.has(keyOf(fact))) continue;
      }
      const lookup = allowance.isTargeted ? widest : strict;
      for (const { fact: disclosed, coarseness } of await this.#obfuscator.apply(
        fact,
        allowance.obfuscations,
        lookup,
      )) {
        authorised.set(keyOf(disclosed), disclosed);
        // True if the owner shares this place, a blurred form of it, or a place that the rule's check found from it.
        const isDisclosedPlace =
          predicate === LOCATION &&
          !this.#wallet.core.has(fact) &&
          (coarseness !== SUBSTITUTE_COARSENESS || services.lineage.isMadeFrom(disclosed, fact));
        for (const term of [disclosed[0], disclosed[2]]) {
          const [label] = services.context.match([term, LABEL, "?label"]);
          if (!label) continue;
          // A label can reveal the location. Targeting a fact allows that only if the fact is derived from the
          // location.
          const isFromPlace = (await services.lineage.categoriesOf([disclosed])).has("LOCATION");
          if (isDisclosedPlace || (await services.origins.mayDescribe(label, isFromPlace ? lookup : strict)))
            this.#labels.set(term, label[2]);
        }
      }
    }
    return [...authorised.values()] as AuthorisedFact[];
  }

  /** The lookup for answers in a category. `isTargeted` says that a rule has the answer as its target. */
  #lookupFor(category: string, isTargeted: boolean): Lookup {
    const key = `${category} ${isTargeted}`;
    const cached =
      this.#lookups.get(key) ??
      newLookup((input, lookup) => this.#filterSourceFact(input, lookup, category, isTargeted));
    this.#lookups.set(key, cached);
    return cached;
  }

  /** The forms in which a source fact may be used to derive this asker's answer. Empty if it may not be used. */
  async #filterSourceFact(
    input: FactForm,
    lookup: Lookup,
    answerCategory: string,
    isTargeted: boolean,
  ): Promise<FactForm[]> {
    const { fact } = input;
    const goal = [fact[0], fact[1], "?value"] as const;
    const category = categoryOf(fact[1]);
    if (category !== "OTHER_FACTS" && !limitsAllowData(this.#context.grantLimits, category)) return [];
    const rules = this.#inputRules.get(keyOf(goal)) ?? (await this.#preCheck(goal, category, false));
    this.#inputRules.set(keyOf(goal), rules);
    // Consent to purchases gives a partner only those of its own brands. So it does not cover a fact that is derived
    // from all purchases.
    const isPartial = category === "PURCHASE_HISTORY" && this.#context.recipient.organizationId !== undefined;
    const allowance = rules.length > 0 && !isPartial ? await this.#postCheck(rules, fact, category) : null;
    if (allowance) return this.#obfuscator.apply(fact, allowance.obfuscations, lookup);
    if ((isTargeted || category === "OTHER_FACTS") && !(await this.#denials.deniesUseForAnswer(fact, answerCategory)))
      return this.#obfuscator.obfuscateInput(input, lookup);
    this.trace.note("POST_CHECK", `They may not know ${textOf(fact[1])}, so nothing that comes from it was used.`);
    return [];
  }

  #appliesToAsker(rule: WalletRule, category: string): boolean {
    const { purpose, recipient } = this.#context;
    return choiceAppliesTo(this.#vocabulary, rule, { purpose, category, recipient });
  }

  /** The rules that could apply to a goal, judged without calling any resource. Empty if a refusal is certain. */
  async #preCheck(goal: Triple, category: string, writes: boolean): Promise<WalletRule[]> {
    const { purpose, recipient } = this.#context;
    const use = { purpose, category, recipient };
    const rules: WalletRule[] = [];
    for (const rule of this.#rules.filter((each) => this.#appliesToAsker(each, category))) {
      const { terms, granted } = rule;
      const holds = terms
        ? terms.writes === writes && (await this.#checks.preCheck(terms, goal))
        : !(writes && granted);
      if (terms && !granted && holds === true) return [];
      if (holds !== false) rules.push(rule);
    }
    // A rule that denies only under a condition is left to the post-check.
    const bestCase = rules.filter(({ terms, granted }) => granted || !terms);
    return choicesAllow(this.#vocabulary, bestCase, use) ? rules : [];
  }

  /**
   * Runs the rules' conditions for one true value. Returns null if the value is not allowed. A rule whose conditions
   * are in doubt allows nothing, but its denial, precision or substitute still applies.
   */
  async #postCheck(rules: readonly WalletRule[], fact: Triple, category: string): Promise<Allowance | null> {
    const applying: WalletRule[] = [];
    const obfuscations: Obfuscation[] = [];
    for (const rule of rules) {
      const { terms, granted } = rule;
      const { bindings, isInDoubt }: CheckOutcome = terms
        ? await this.#checks.run(terms, fact)
        : { bindings: {}, isInDoubt: false };
      if (!bindings && !isInDoubt) continue;
      if (terms && !granted) {
        this.trace.note("POST_CHECK", `${terms.label ?? "A rule"}: this forbids it.`);
        return null;
      }
      if (!isInDoubt) applying.push(rule);
      if (terms && coarsenessOf(terms) > 0) obfuscations.push({ terms, bindings });
    }
    const { purpose, recipient } = this.#context;
    const isAllowed = choicesAllow(this.#vocabulary, applying, { purpose, category, recipient });
    const [coarsest = null] = isAllowed
      ? applying.filter(({ granted }) => granted).sort((a, b) => coarsenessOf(b.terms) - coarsenessOf(a.terms))
      : [];
    this.trace.note(
      "POST_CHECK",
      coarsest ? `${coarsest.terms?.label ?? "Your choice"}: this allows it.` : "No rule's conditions hold.",
    );
    return coarsest && { obfuscations, isTargeted: applying.some(allowsByTarget) };
  }
}

import DataLoader from "dataloader";
import { type Triple, textOf } from "../../../domain/rdf/triples.ts";
import type { Choice } from "../../../generated/prisma/privacy/client.ts";
import type { TraceStep, WalletRow } from "../../../generated/schema/privacy.ts";
import { ANONYMOUS, type Caller, RETAILER, subcontractorOf } from "../../../platform/access/caller.ts";
import { auditRecordOf, SERVICE } from "../audit/records.ts";
import { type ConsentChoice, isAbout, type Recipient } from "../profile/consent/covers.ts";
import { standingOf } from "../profile/standing/standing.ts";
import type { Runtime, Transaction } from "../runtime.ts";
import { type Vocabulary, vocabularyOf } from "../vocabulary/vocabulary.ts";
import { categoryOf, holderOf, ME, predicateOf } from "../wallet/ontology.ts";
import { type Asking, Inquiry } from "../wallet/privacy-layer.ts";
import { ruleOf } from "../wallet/rules.ts";
import { traceRow } from "../wallet/traces.ts";
import { readerOf } from "../wallet/written.ts";
import { type Decision, decide } from "./decide.ts";
import type { Occasion } from "./occasion.ts";

/** The owner, trying out what a caller would be told. Only what goes to a service is recorded. */
export interface DryRun {
  at: Date;
  /** A person's wallet address. */
  address?: string;
  steps: TraceStep[];
}

/** The rest are details. One that the shopper never gave is not recorded as released. */
const KEPT_ELSEWHERE = ["IDENTIFIER", "SEGMENT", "PURCHASE_HISTORY", "BRAND_PREFERENCES", "REGISTRATIONS"];
const WITHHELD: Decision = { allow: false, ground: "NO_CONSENT" };

interface Question {
  occasion: Occasion;
  data: string;
}

/** What is known for one occasion, and what has come of it. */
interface Evaluation extends Record<"released" | "refused" | "reasons", Set<string>> {
  occasion: Occasion;
  vocabulary: Vocabulary;
  recipient: Recipient;
  choices: Choice[];
  /** The categories in which the shopper has a detail. */
  given: string[];
  inquiry?: Inquiry;
}

/** The one way out for personal data. It serves one request, and decides that request's questions together. */
export class Gate {
  readonly #runtime: Runtime;
  readonly #caller: Caller;
  readonly #rehearsal: DryRun | undefined;
  readonly #decisions = new DataLoader((questions: readonly Question[]) => this.#decide(questions), { cache: false });
  readonly #asked = new WeakMap<Occasion, Map<string, Promise<Decision>>>();

  constructor(runtime: Runtime, caller: Caller, rehearsal?: DryRun) {
    this.#runtime = runtime;
    this.#caller = caller;
    this.#rehearsal = rehearsal;
  }

  /** Resolves only once the audit record has committed. If it cannot, nothing is released. A decision's `value` stands in for the true one. */
  ask(occasion: Occasion, data: string): Promise<Decision> {
    const asked = this.#asked.get(occasion) ?? new Map<string, Promise<Decision>>();
    const decision = asked.get(data) ?? this.#decisions.load({ occasion, data });
    this.#asked.set(occasion, asked.set(data, decision));
    return decision;
  }

  /** Answers each of some queries from the wallet. A refusal looks like a wallet that does not know. */
  query(occasion: Occasion, queries: readonly (readonly Triple[])[]): Promise<WalletRow[][]> {
    return this.#hear([occasion], async ([hearing]) => {
      const answers: WalletRow[][] = [];
      for (const patterns of hearing ? queries : []) answers.push(await this.#answer(hearing as Evaluation, patterns));
      return answers;
    });
  }

  /** Whether the wallet lets the caller write all of some facts. */
  mayWrite(occasion: Occasion, facts: readonly Triple[]): Promise<boolean> {
    return this.#hear([occasion], async ([hearing]) => {
      for (const fact of facts) {
        const data = categoryOf(fact[1]);
        const isAllowed =
          hearing && this.#withinRights(hearing, data) && (await (await this.#inquiryOf(hearing)).permitsWriting(fact));
        if (isAllowed) continue;
        hearing?.refused.add(data);
        return false;
      }
      return true;
    });
  }

  /** Records a refusal that came before any question. */
  async noteRefusal(occasion: Omit<Occasion, "permissions">, reason: string): Promise<void> {
    await this.#runtime.db.auditRecord.createMany({
      data: { ...auditRecordOf(this.#runtime, this.#caller, occasion), reasons: [reason] },
    });
  }

  #decide(questions: readonly Question[]): Promise<Decision[]> {
    return this.#hear([...new Set(questions.map(({ occasion }) => occasion))], async (hearings) => {
      const decisions = new Map<Question, Decision>();
      // One wallet's slow resource does not wait for another's.
      await Promise.all(
        hearings.map(async (hearing) => {
          for (const question of questions.filter(({ occasion }) => occasion === hearing.occasion)) {
            const { data } = question;
            const decision = await this.#judge(hearing, data);
            decisions.set(question, decision);
            if (!decision.allow) refuse(hearing, data, decision.ground);
            else if (KEPT_ELSEWHERE.includes(data) || hearing.given.includes(data)) hearing.released.add(data);
          }
        }),
      );
      return questions.map((question) => decisions.get(question) ?? WITHHELD);
    });
  }

  /** The wallet is opened only where the shopper has a say, and has a rule with terms on the matter. */
  async #judge(hearing: Evaluation, data: string): Promise<Decision> {
    const { vocabulary, choices, recipient, occasion } = hearing;
    const use = { purpose: occasion.purpose, category: data, recipient };
    const hasTerms = choices.some((choice) => choice.sealedTerms !== null && isAbout(vocabulary, choice, use));
    const plainChoices = choices.filter(({ sealedTerms }) => sealedTerms === null);
    // With a wallet rule on this data, no choices are passed. The result then says only whether consent is the obstacle.
    const plain = this.#rule(hearing, data, hasTerms ? [] : plainChoices);
    if (!hasTerms || plain.allow || plain.ground !== "NO_CONSENT") return plain;

    const inquiry = await this.#inquiryOf(hearing);
    const predicate = predicateOf(data);
    const allowed = this.#rule(hearing, data, [yesTo(use)]);
    if (!predicate) return (await inquiry.permitsCategory(data)) ? allowed : WITHHELD;
    const value = (await inquiry.query([[ME, predicate, "?value"]]))[0]?.["?value"];
    return value && allowed.allow ? { ...allowed, value: textOf(value) } : WITHHELD;
  }

  async #answer(hearing: Evaluation, patterns: readonly Triple[]): Promise<WalletRow[]> {
    const categories = patterns.map(([, predicate]) => categoryOf(predicate));
    // A partner gets only its own brands' purchases, which have a field of their own.
    if (this.#caller.kind === "PARTNER" && categories.includes("PURCHASE_HISTORY")) {
      refuse(hearing, "PURCHASE_HISTORY", "NOT_NEEDED");
      return [];
    }
    if (!categories.every((data) => this.#withinRights(hearing, data))) return [];
    const inquiry = await this.#inquiryOf(hearing);
    const rows = await inquiry.query(patterns);
    for (const data of categories) {
      if (rows.length > 0) hearing.released.add(data);
      else refuse(hearing, data, "NO_CONSENT");
    }
    return rows.map((row) => ({
      values: Object.entries(row).map(([variable, term]) => ({
        variable: variable.slice(1),
        value: textOf(term),
        label: inquiry.labelOf(term),
      })),
    }));
  }

  /** Whether it would be released if the owner agreed. */
  #withinRights(hearing: Evaluation, data: string): boolean {
    const decision = this.#rule(hearing, data, [yesTo({ purpose: hearing.occasion.purpose, category: data })]);
    if (!decision.allow) refuse(hearing, data, decision.ground);
    return decision.allow;
  }

  #rule({ occasion, vocabulary, recipient }: Evaluation, data: string, choices: readonly ConsentChoice[]): Decision {
    const { purpose, operation, role = null, permissions } = occasion;
    return decide(
      { subject: this.#caller, role, operation, data, purpose, recipients: [recipient] },
      { vocabulary, permissions, choices },
    );
  }

  async #inquiryOf(hearing: Evaluation): Promise<Inquiry> {
    if (hearing.inquiry) return hearing.inquiry;
    const runtime = this.#runtime;
    const caller = this.#caller;
    const { shopperId, purpose, agentId, intentId, leaseId } = hearing.occasion;
    const address =
      caller.organizationId ??
      this.#rehearsal?.address ??
      (await runtime.db.wallet.findUnique({ where: { ownerId: caller.id }, select: { address: true } }))?.address;
    const asking = {
      ownerId: shopperId ?? "",
      asker: holderOf(address ?? "stranger"),
      kind: askerKindOf(caller, agentId),
      recipient: hearing.recipient,
      reader: readerOf(caller, hearing.occasion),
      purpose,
      at: this.#rehearsal?.at ?? runtime.clock(),
      scope: `${caller.id} ${intentId}`,
      needsTruth: leaseId !== undefined || purpose === "IDENTIFICATION",
      grantLimits: caller.limits,
      recordSending: (host: string, categories: string[]) => this.#recordSending(hearing.occasion, host, categories),
    } as const;
    hearing.inquiry = await Inquiry.open(
      runtime,
      asking,
      hearing.vocabulary,
      hearing.choices.map((choice) => ruleOf(runtime, choice)),
    );
    return hearing.inquiry;
  }

  /** It is the chain that sends, so the record does not name the asker, who is not given these facts. */
  async #recordSending({ shopperId, purpose }: Occasion, host: string, released: string[]): Promise<void> {
    const service = { ...ANONYMOUS, id: SERVICE + host, organizationId: RETAILER };
    await this.#runtime.db.auditRecord.createMany({
      data: { ...auditRecordOf(this.#runtime, service, { shopperId, purpose, operation: "TRANSFER" }), released },
    });
  }

  /** Gives the result of `work` once its audit records and traces are stored. */
  async #hear<Result>(
    occasions: readonly Occasion[],
    work: (hearings: Evaluation[]) => Promise<Result>,
  ): Promise<Result> {
    const { db } = this.#runtime;
    const shopperId = { in: [...new Set(occasions.map((occasion) => occasion.shopperId ?? ""))] };
    const [vocabulary, choices, recipient, details] = await Promise.all([
      vocabularyOf(db, this.#caller.organizationId),
      db.choice.findMany({ where: { shopperId } }),
      recipientOf(db, this.#caller),
      db.detail.findMany({ where: { shopperId }, omit: { value: true } }),
    ]);
    const hearings = occasions.map(
      (occasion): Evaluation => ({
        occasion,
        vocabulary,
        recipient: { ...recipient, campaignId: occasion.campaignId, agentId: occasion.agentId },
        choices: choices.filter((choice) => choice.shopperId === occasion.shopperId),
        given: details.filter((detail) => detail.shopperId === occasion.shopperId).map(({ category }) => category),
        released: new Set(),
        refused: new Set(),
        reasons: new Set(),
      }),
    );
    const result = await work(hearings);
    if (this.#rehearsal) this.#rehearsal.steps.push(...hearings.flatMap(({ inquiry }) => inquiry?.trace.steps ?? []));
    else await this.#record(hearings);
    return result;
  }

  async #record(hearings: readonly Evaluation[]): Promise<void> {
    const { db } = this.#runtime;
    const { organizationId } = this.#caller;
    const data = hearings.map(({ occasion, released, refused, reasons, inquiry }) => ({
      ...auditRecordOf(this.#runtime, this.#caller, occasion),
      released: [...new Set([...released, ...(inquiry?.released ?? [])])],
      refused: [...refused],
      reasons: [...reasons],
    }));
    const traces = hearings.flatMap(({ occasion: { shopperId, agentId = null }, inquiry }) =>
      shopperId && inquiry
        ? [traceRow(this.#runtime, { ownerId: shopperId, organizationId, agentId }, inquiry.trace)]
        : [],
    );
    await Promise.all([
      db.auditRecord.createMany({ data }),
      traces.length > 0 && db.walletTrace.createMany({ data: traces }),
    ]);
  }
}

function refuse({ refused, reasons }: Evaluation, data: string, ground: string): void {
  refused.add(data);
  reasons.add(ground);
}

function askerKindOf({ kind }: Caller, agentId: string | undefined): Asking["kind"] {
  if (agentId) return "Agent";
  if (kind === "SHOPPER") return "Person";
  return kind === "PARTNER" ? "Partner" : "Staff";
}

function yesTo({ purpose, category }: { purpose: string; category: string }): ConsentChoice {
  return { id: 0n, purpose, category, audience: "EVERYONE", audienceId: "", granted: true, subcontractors: true };
}

/** The caller, as shoppers' choices see it. Only a choice about everyone covers the chain's own people. */
export async function recipientOf(db: Transaction, caller: Caller): Promise<Recipient> {
  if (caller.kind !== "PARTNER" || !caller.organizationId) return {};
  return { ...(await standingOf(db, caller.organizationId)), subcontractor: subcontractorOf(caller) !== null };
}

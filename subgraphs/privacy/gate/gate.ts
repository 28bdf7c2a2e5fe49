import DataLoader from "dataloader";
import { type Triple, textOf } from "../../../domain/rdf/triples.ts";
import type { Choice } from "../../../generated/prisma/privacy/client.ts";
import type { TraceStep, WalletRow } from "../../../generated/schema/privacy.ts";
import { ANONYMOUS, type Caller, RETAILER, subcontractorOf } from "../../../platform/access/caller.ts";
import { auditRecordOf, SERVICE_PREFIX } from "../audit/records.ts";
import { type ConsentChoice, choiceAppliesTo, type Recipient } from "../profile/consent/combine-choices.ts";
import { standingOf } from "../profile/standing/standing.ts";
import type { Runtime, Transaction } from "../runtime.ts";
import { type Vocabulary, vocabularyOf } from "../vocabulary/vocabulary.ts";
import { askerIri, categoryOf, ME, predicateOf } from "../wallet/ontology.ts";
import { PrivacyLayer, type QueryContext } from "../wallet/privacy-layer.ts";
import { ruleOf } from "../wallet/rules.ts";
import { traceRow } from "../wallet/traces.ts";
import { readerOf } from "../wallet/visible-part.ts";
import type { DataRequest } from "./data-request.ts";
import { type Decision, decide } from "./decide.ts";

/**
 * A preview, in which a wallet's owner sees what a caller would be told. It writes no audit record and no trace, except
 * for facts that are really sent to a service.
 */
export interface DryRun {
  at: Date;
  /** The wallet address of the asker, if the asker is a person. */
  address?: string;
  /** The gate appends the steps of each answer to this list. */
  steps: TraceStep[];
}

/**
 * These categories are recorded as released whenever they are allowed. Any other category is one of the shopper's
 * details, and is recorded as released only if the shopper has a value for it.
 */
const NOT_DETAILS = ["IDENTIFIER", "SEGMENT", "PURCHASE_HISTORY", "BRAND_PREFERENCES", "REGISTRATIONS"];
const WITHHELD: Decision = { allow: false, ground: "NO_CONSENT" };

interface Question {
  dataRequest: DataRequest;
  data: string;
}

/** The inputs for deciding one data request, and the results so far, which become its audit record. */
interface Evaluation extends Record<"released" | "refused" | "reasons", Set<string>> {
  dataRequest: DataRequest;
  vocabulary: Vocabulary;
  recipient: Recipient;
  choices: Choice[];
  /** The categories in which the shopper has a detail. */
  detailCategories: string[];
  /** Opened when it is first needed, because most decisions need no wallet. */
  privacyLayer?: PrivacyLayer;
}

/**
 * The privacy gate, through which all personal data is released. One instance serves one caller during one request.
 * Questions that are asked at the same time share their database reads and their write to the audit log.
 */
export class Gate {
  readonly #runtime: Runtime;
  readonly #caller: Caller;
  readonly #dryRun: DryRun | undefined;
  readonly #batchLoader = new DataLoader((questions: readonly Question[]) => this.#decideBatch(questions), {
    cache: false,
  });
  readonly #decisions = new WeakMap<DataRequest, Map<string, Promise<Decision>>>();

  constructor(runtime: Runtime, caller: Caller, dryRun?: DryRun) {
    this.#runtime = runtime;
    this.#caller = caller;
    this.#dryRun = dryRun;
  }

  /**
   * Decides whether the caller may have one category of data. It resolves only after the audit record has committed, so
   * nothing is released if that write fails. Asking again with the same `dataRequest` gives the same decision.
   */
  ask(dataRequest: DataRequest, data: string): Promise<Decision> {
    const decisions = this.#decisions.get(dataRequest) ?? new Map<string, Promise<Decision>>();
    const decision = decisions.get(data) ?? this.#batchLoader.load({ dataRequest, data });
    this.#decisions.set(dataRequest, decisions.set(data, decision));
    return decision;
  }

  /** Answers each query from the wallet. A refused fact looks the same as a fact that the wallet does not have. */
  query(dataRequest: DataRequest, queries: readonly (readonly Triple[])[]): Promise<WalletRow[][]> {
    return this.#evaluateAndRecord([dataRequest], async ([evaluation]) => {
      const answers: WalletRow[][] = [];
      for (const patterns of evaluation ? queries : [])
        answers.push(await this.#answerQuery(evaluation as Evaluation, patterns));
      return answers;
    });
  }

  /** Whether the wallet's rules let the caller write every one of these facts. */
  mayWrite(dataRequest: DataRequest, facts: readonly Triple[]): Promise<boolean> {
    return this.#evaluateAndRecord([dataRequest], async ([evaluation]) => {
      for (const fact of facts) {
        const data = categoryOf(fact[1]);
        const isAllowed =
          evaluation &&
          this.#checkRights(evaluation, data) &&
          (await (await this.#privacyLayerOf(evaluation)).permitsWriting(fact));
        if (isAllowed) continue;
        evaluation?.refused.add(data);
        return false;
      }
      return true;
    });
  }

  /** Writes an audit record for a request that was refused before it asked for any data. */
  async recordRefusal(dataRequest: Omit<DataRequest, "permissions">, reason: string): Promise<void> {
    await this.#runtime.db.auditRecord.createMany({
      data: { ...auditRecordOf(this.#runtime, this.#caller, dataRequest), reasons: [reason] },
    });
  }

  #decideBatch(questions: readonly Question[]): Promise<Decision[]> {
    const dataRequests = [...new Set(questions.map(({ dataRequest }) => dataRequest))];
    return this.#evaluateAndRecord(dataRequests, async (evaluations) => {
      const decisions = new Map<Question, Decision>();
      // The evaluations run in parallel, so that one wallet's slow resource does not delay another wallet.
      await Promise.all(
        evaluations.map(async (evaluation) => {
          for (const question of questions.filter(({ dataRequest }) => dataRequest === evaluation.dataRequest)) {
            const { data } = question;
            const decision = await this.#decideCategory(evaluation, data);
            decisions.set(question, decision);
            if (!decision.allow) noteRefusal(evaluation, data, decision.ground);
            else if (mayHaveValue(evaluation, data)) evaluation.released.add(data);
          }
        }),
      );
      return questions.map((question) => decisions.get(question) ?? WITHHELD);
    });
  }

  /** Opens the wallet only if the decision depends on consent, and the shopper has a wallet rule for this data. */
  async #decideCategory(evaluation: Evaluation, data: string): Promise<Decision> {
    const { vocabulary, choices, recipient, dataRequest } = evaluation;
    const use = { purpose: dataRequest.purpose, category: data, recipient };
    const hasWalletRule = choices.some(
      (choice) => choice.sealedTerms !== null && choiceAppliesTo(vocabulary, choice, use),
    );
    const plainChoices = choices.filter(({ sealedTerms }) => sealedTerms === null);
    // If there is a wallet rule, this first decision uses no choices. It shows whether only consent is missing.
    const withoutWallet = this.#decideWithChoices(evaluation, data, hasWalletRule ? [] : plainChoices);
    if (!hasWalletRule || withoutWallet.allow || withoutWallet.ground !== "NO_CONSENT") return withoutWallet;

    const predicate = predicateOf(data);
    // The wallet's rule may ask for a blurred value.
    if (predicate && dataRequest.isHeldOutside) return WITHHELD;
    const privacyLayer = await this.#privacyLayerOf(evaluation);
    const withConsent = this.#decideWithChoices(evaluation, data, [assumedConsent(use)]);
    if (!predicate) return (await privacyLayer.permitsCategory(data)) ? withConsent : WITHHELD;
    const value = (await privacyLayer.query([[ME, predicate, "?value"]]))[0]?.["?value"];
    return value && withConsent.allow ? { ...withConsent, value: textOf(value) } : WITHHELD;
  }

  async #answerQuery(evaluation: Evaluation, patterns: readonly Triple[]): Promise<WalletRow[]> {
    const categories = patterns.map(([, predicate]) => categoryOf(predicate));
    // A partner may get only the purchases of its own brands, and asks for them with `Shopper.purchases`.
    if (this.#caller.kind === "PARTNER" && categories.includes("PURCHASE_HISTORY")) {
      noteRefusal(evaluation, "PURCHASE_HISTORY", "NOT_NEEDED");
      return [];
    }
    if (!categories.every((data) => this.#checkRights(evaluation, data))) return [];
    const privacyLayer = await this.#privacyLayerOf(evaluation);
    const rows = await privacyLayer.query(patterns);
    for (const data of categories) {
      if (rows.length > 0) evaluation.released.add(data);
      else noteRefusal(evaluation, data, "NO_CONSENT");
    }
    return rows.map((row) => ({
      values: Object.entries(row).map(([variable, term]) => ({
        variable: variable.slice(1),
        value: textOf(term),
        label: privacyLayer.labelOf(term),
      })),
    }));
  }

  /** Whether the data would be released if the owner consented. If not, the refusal is noted for the audit log. */
  #checkRights(evaluation: Evaluation, data: string): boolean {
    const decision = this.#decideWithChoices(evaluation, data, [
      assumedConsent({ purpose: evaluation.dataRequest.purpose, category: data }),
    ]);
    if (!decision.allow) noteRefusal(evaluation, data, decision.ground);
    return decision.allow;
  }

  #decideWithChoices(
    { dataRequest, vocabulary, recipient }: Evaluation,
    data: string,
    choices: readonly ConsentChoice[],
  ): Decision {
    const { purpose, operation, role = null, permissions } = dataRequest;
    return decide(
      { subject: this.#caller, role, operation, data, purpose, recipients: [recipient] },
      { vocabulary, permissions, choices },
    );
  }

  async #privacyLayerOf(evaluation: Evaluation): Promise<PrivacyLayer> {
    if (evaluation.privacyLayer) return evaluation.privacyLayer;
    const runtime = this.#runtime;
    const caller = this.#caller;
    const { shopperId, purpose, agentId, intentId, leaseId } = evaluation.dataRequest;
    const address =
      caller.organizationId ??
      this.#dryRun?.address ??
      (await runtime.db.wallet.findUnique({ where: { ownerId: caller.id }, select: { address: true } }))?.address;
    const queryContext = {
      ownerId: shopperId ?? "",
      asker: askerIri(address ?? "stranger"),
      kind: askerKindOf(caller, agentId),
      recipient: evaluation.recipient,
      reader: readerOf(caller, evaluation.dataRequest),
      purpose,
      at: this.#dryRun?.at ?? runtime.clock(),
      substituteScope: `${caller.id} ${intentId}`,
      needsTruth: leaseId !== undefined || purpose === "IDENTIFICATION",
      grantLimits: caller.limits,
      recordSending: (host: string, categories: string[]) =>
        this.#recordSending(evaluation.dataRequest, host, categories),
    } as const;
    evaluation.privacyLayer = await PrivacyLayer.open(
      runtime,
      queryContext,
      evaluation.vocabulary,
      evaluation.choices.map((choice) => ruleOf(runtime, choice)),
    );
    return evaluation.privacyLayer;
  }

  /** Records that facts are sent to a service. The record names the retailer, since the asker does not get them. */
  async #recordSending({ shopperId, purpose }: DataRequest, host: string, released: string[]): Promise<void> {
    const service = { ...ANONYMOUS, id: SERVICE_PREFIX + host, organizationId: RETAILER };
    await this.#runtime.db.auditRecord.createMany({
      data: { ...auditRecordOf(this.#runtime, service, { shopperId, purpose, operation: "TRANSFER" }), released },
    });
  }

  /**
   * Loads the inputs for each data request, and runs `work`. Returns its result only after the audit records and the
   * wallet traces are stored.
   */
  async #evaluateAndRecord<Result>(
    dataRequests: readonly DataRequest[],
    work: (evaluations: Evaluation[]) => Promise<Result>,
  ): Promise<Result> {
    const { db } = this.#runtime;
    const shopperId = { in: [...new Set(dataRequests.map((dataRequest) => dataRequest.shopperId ?? ""))] };
    const [vocabulary, choices, recipient, details] = await Promise.all([
      vocabularyOf(db, this.#caller.organizationId),
      db.choice.findMany({ where: { shopperId } }),
      recipientOf(db, this.#caller),
      db.detail.findMany({ where: { shopperId }, omit: { value: true } }),
    ]);
    const evaluations = dataRequests.map(
      (dataRequest): Evaluation => ({
        dataRequest,
        vocabulary,
        recipient: { ...recipient, campaignId: dataRequest.campaignId, agentId: dataRequest.agentId },
        choices: choices.filter((choice) => choice.shopperId === dataRequest.shopperId),
        detailCategories: details
          .filter((detail) => detail.shopperId === dataRequest.shopperId)
          .map(({ category }) => category),
        released: new Set(),
        refused: new Set(),
        reasons: new Set(),
      }),
    );
    const result = await work(evaluations);
    if (this.#dryRun)
      this.#dryRun.steps.push(...evaluations.flatMap(({ privacyLayer }) => privacyLayer?.trace.steps ?? []));
    else await this.#record(evaluations);
    return result;
  }

  async #record(evaluations: readonly Evaluation[]): Promise<void> {
    const { db } = this.#runtime;
    const { organizationId } = this.#caller;
    const data = evaluations.map(({ dataRequest, released, refused, reasons, privacyLayer }) => ({
      ...auditRecordOf(this.#runtime, this.#caller, dataRequest),
      released: [...new Set([...released, ...(privacyLayer?.released ?? [])])],
      refused: [...refused],
      reasons: [...reasons],
    }));
    const traces = evaluations.flatMap(({ dataRequest: { shopperId, agentId = null }, privacyLayer }) =>
      shopperId && privacyLayer
        ? [traceRow(this.#runtime, { ownerId: shopperId, organizationId, agentId }, privacyLayer.trace)]
        : [],
    );
    await Promise.all([
      db.auditRecord.createMany({ data }),
      traces.length > 0 && db.walletTrace.createMany({ data: traces }),
    ]);
  }
}

function mayHaveValue({ dataRequest, detailCategories }: Evaluation, data: string): boolean {
  return Boolean(dataRequest.isHeldOutside) || NOT_DETAILS.includes(data) || detailCategories.includes(data);
}

function noteRefusal({ refused, reasons }: Evaluation, data: string, ground: string): void {
  refused.add(data);
  reasons.add(ground);
}

function askerKindOf({ kind }: Caller, agentId: string | undefined): QueryContext["kind"] {
  if (agentId) return "Agent";
  if (kind === "SHOPPER") return "Person";
  return kind === "PARTNER" ? "Partner" : "Staff";
}

/** An invented consent, for finding out what the decision would be if the shopper consented. */
function assumedConsent({ purpose, category }: { purpose: string; category: string }): ConsentChoice {
  return { id: 0n, purpose, category, audience: "EVERYONE", audienceId: "", granted: true, subcontractors: true };
}

/**
 * Describes the caller for matching against the audience of a shopper's choice. A caller that is not a partner has no
 * properties, so only a choice for everyone covers it.
 */
export async function recipientOf(db: Transaction, caller: Caller): Promise<Recipient> {
  if (caller.kind !== "PARTNER" || !caller.organizationId) return {};
  return { ...(await standingOf(db, caller.organizationId)), subcontractor: subcontractorOf(caller) !== null };
}

import DataLoader from "dataloader";
import type { Prisma } from "../../../generated/prisma/privacy/client.ts";
import type { DataOperation } from "../../../generated/schema/types.ts";
import { type Caller, CHAIN, subcontractorOf } from "../../../platform/access/caller.ts";
import { standingOf } from "../agreements/standing.ts";
import type { Recipient } from "../consent/covers.ts";
import type { Runtime, Transaction } from "../runtime.ts";
import { vocabularyOf } from "../vocabulary/vocabulary.ts";
import { type Decision, decide, type Permission } from "./decide.ts";

/** Why a caller is asking about a shopper. The questions of one occasion share an audit record. */
export interface Occasion {
  shopperId: string | null;
  purpose: string;
  operation: DataOperation;
  permissions: readonly Permission[];
  role?: string;
  campaignId?: string;
  leaseId?: string;
}

/** The rest are details. One that the shopper never gave is not recorded as released. */
const KEPT_ELSEWHERE = ["IDENTIFIER", "SEGMENT", "PURCHASE_HISTORY", "BRAND_PREFERENCES"];

interface Question {
  occasion: Occasion;
  data: string;
}

/** The one way out for personal data. It serves one request, and decides that request's questions together. */
export class Gate {
  readonly #runtime: Runtime;
  readonly #caller: Caller;
  readonly #decisions = new DataLoader((questions: readonly Question[]) => this.#decide(questions), { cache: false });

  constructor(runtime: Runtime, caller: Caller) {
    this.#runtime = runtime;
    this.#caller = caller;
  }

  /** Resolves only once the audit record has committed. If it cannot, nothing is released. */
  ask(occasion: Occasion, data: string): Promise<Decision> {
    return this.#decisions.load({ occasion, data });
  }

  /** Records a refusal that came before any question. */
  async noteRefusal(occasion: Omit<Occasion, "permissions">, reason: string): Promise<void> {
    await this.#runtime.db.auditRecord.createMany({ data: { ...this.#recordOf(occasion), reasons: [reason] } });
  }

  async #decide(questions: readonly Question[]): Promise<Decision[]> {
    const { db } = this.#runtime;
    const subject = this.#caller;
    const shopperId = { in: [...new Set(questions.map(({ occasion }) => occasion.shopperId ?? ""))] };
    const [vocabulary, choices, recipient, details] = await Promise.all([
      vocabularyOf(db, subject.organizationId),
      db.choice.findMany({ where: { shopperId } }),
      recipientOf(db, subject),
      db.detail.findMany({ where: { shopperId }, omit: { value: true } }),
    ]);

    const outcomes = new Map<Occasion, Record<"released" | "refused" | "reasons", Set<string>>>();
    const decisions = questions.map(({ occasion, data }) => {
      const { purpose, operation, role = null, permissions, campaignId } = occasion;
      const decision = decide(
        { subject, role, operation, data, purpose, recipients: [{ ...recipient, campaignId }] },
        { vocabulary, permissions, choices: choices.filter((choice) => choice.shopperId === occasion.shopperId) },
      );
      const outcome = outcomes.get(occasion) ?? { released: new Set(), refused: new Set(), reasons: new Set() };
      outcomes.set(occasion, outcome);
      const exists =
        KEPT_ELSEWHERE.includes(data) ||
        details.some((detail) => detail.shopperId === occasion.shopperId && detail.category === data);
      if (!decision.allow) {
        outcome.refused.add(data);
        outcome.reasons.add(decision.ground);
      } else if (exists) outcome.released.add(data);
      return decision;
    });

    await db.auditRecord.createMany({
      data: [...outcomes].map(([occasion, { released, refused, reasons }]) => ({
        ...this.#recordOf(occasion),
        released: [...released],
        refused: [...refused],
        reasons: [...reasons],
      })),
    });
    return decisions;
  }

  /** A record can never be changed, so it takes nothing that an erasure would have to reach. */
  #recordOf(occasion: Omit<Occasion, "permissions">): Prisma.AuditRecordCreateManyInput {
    const { shopperId, purpose, operation, role, campaignId, leaseId } = occasion;
    const caller = this.#caller;
    return {
      at: this.#runtime.clock(),
      subject: shopperId ? auditSubject(this.#runtime, shopperId) : "",
      recipientId: caller.id,
      organizationId: caller.organizationId ?? CHAIN,
      grantIds: caller.hops.map((hop) => hop.grantId),
      subcontractor: subcontractorOf(caller),
      role,
      operation,
      purpose,
      campaignId,
      leaseId,
      released: [],
      refused: [],
      reasons: [],
    };
  }
}

/** How the audit log names a shopper. */
export function auditSubject({ subjects }: Runtime, shopperId: string): string {
  return subjects.seal(shopperId, "");
}

/** The caller, as shoppers' choices see it. Only a choice about everyone covers the chain's own people. */
export async function recipientOf(db: Transaction, caller: Caller): Promise<Recipient> {
  if (caller.kind !== "PARTNER" || !caller.organizationId) return {};
  return { ...(await standingOf(db, caller.organizationId)), subcontractor: subcontractorOf(caller) !== null };
}

import type { Money } from "../../domain/money/money.ts";
import type { Decline } from "../../domain/payments/protocol.ts";

export interface Account {
  number: string;
  balance: Money;
  /** A shopper's account has a PIN, and a store's has the key that signs its requests. */
  pinHash?: string;
  storeKey?: string;
}

/** The result of a payment or a refund. Once recorded, it never changes. */
export interface Decision {
  payee: string;
  id: string;
  declined: Decline | null;
  transfer?: { from: string; to: string; amount: Money };
  refundOf?: string;
}

/** One line of the journal. An enrolment with a null `device` records a wrong PIN. */
export type Entry =
  | { kind: "keys"; signing: string; encryption: string }
  | { kind: "account"; account: Account }
  | { kind: "enrolment"; number: string; device: string | null }
  | { kind: "decision"; decision: Decision };

/** The bank's current state, which is built by replaying the journal's entries. */
export class Books {
  keys: Extract<Entry, { kind: "keys" }> | undefined;
  readonly accounts = new Map<string, Account & { devices: Set<string>; wrongPins: number }>();
  readonly #decisions = new Map<string, Decision & { refunded: number }>();

  constructor(entries: readonly Entry[]) {
    for (const entry of entries) this.enter(entry);
  }

  decisionOn(payee: string, id: string): (Decision & { refunded: number }) | undefined {
    return this.#decisions.get(JSON.stringify([payee, id]));
  }

  enter(entry: Entry): void {
    if (entry.kind === "keys") this.keys = entry;
    else if (entry.kind === "account")
      this.accounts.set(entry.account.number, { ...entry.account, devices: new Set(), wrongPins: 0 });
    else if (entry.kind === "decision") this.#decide(entry.decision);
    else {
      const account = this.accounts.get(entry.number);
      if (account) account.wrongPins = entry.device ? 0 : account.wrongPins + 1;
      if (entry.device) account?.devices.add(entry.device);
    }
  }

  #decide(decision: Decision): void {
    const { payee, id, transfer, refundOf } = decision;
    this.#decisions.set(JSON.stringify([payee, id]), { ...decision, refunded: 0 });
    if (!transfer) return;
    const { minor } = transfer.amount;
    for (const [number, change] of [
      [transfer.from, -minor],
      [transfer.to, minor],
    ] as const) {
      const account = this.accounts.get(number);
      if (account) account.balance = { ...account.balance, minor: account.balance.minor + change };
    }
    const payment = refundOf && this.decisionOn(payee, refundOf);
    if (payment) payment.refunded += minor;
  }
}

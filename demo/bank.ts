import type { FastifyInstance } from "fastify";
import { PaymentKey } from "../generated/operations/tools.ts";
import type { DataFolder } from "../platform/files/data-folder.ts";
import type { Clock } from "../platform/runtime/clock.ts";
import type { Stoppable } from "../platform/runtime/tasks.ts";
import { ask } from "../platform/transport/ask.ts";
import type { DemoServer } from "./demo-server.ts";
import { JOURNAL_FILE, SandboxBank } from "./sandbox-bank/index.ts";

const PATH = "/demo/bank";
const PAYEE = "LARKSPUR";

export const SHOPPERS_ACCOUNT = { number: "40771234", pin: "4711" };

/** Serves the sandbox bank on the demo's own port. The store calls it over HTTP, as it would call a real bank. */
export class DemoBank implements Stoppable {
  readonly settings: { bankUrl: string; bankKey: string; bankPayee: string };
  readonly #bank: SandboxBank;

  constructor(folder: DataFolder, origin: string, clock: Clock) {
    this.#bank = new SandboxBank(folder.path(JOURNAL_FILE), clock);
    this.settings = { bankUrl: origin + PATH, bankKey: this.#bank.publicKey, bankPayee: PAYEE };
  }

  serve(app: FastifyInstance): void {
    this.#bank.serve(app, PATH);
  }

  async openAccounts({ subgraphs }: DemoServer): Promise<void> {
    const { paymentKey } = await ask(subgraphs.store, PaymentKey, {});
    this.#bank.open({ number: PAYEE, storeKey: paymentKey, balance: { minor: 0, currency: "USD" } });
    this.#bank.open({ ...SHOPPERS_ACCOUNT, balance: { minor: 500_000, currency: "USD" } });
  }

  stop(): Promise<void> {
    return this.#bank.stop();
  }
}

// A sandbox bank. It implements the whole payment protocol, but holds no real money.
import { createPrivateKey, generateKeyPairSync, type KeyObject } from "node:crypto";
import type { FastifyInstance } from "fastify";
import { calculateJwkThumbprint, compactDecrypt, compactVerify, decodeJwt, EmbeddedJWK } from "jose";
import { z } from "zod";
import type { Money } from "../../domain/money/money.ts";
import {
  type BankAnswer,
  type BankRequest,
  bankAnswer,
  bankRequest,
  enrolment,
  instruction,
  MESSAGE_TYPES,
  signMessage,
  verifyMessage,
} from "../../domain/payments/protocol.ts";
import { sameSecret, sha256 } from "../../platform/crypto/secrets.ts";
import type { Clock } from "../../platform/runtime/clock.ts";
import type { Stoppable } from "../../platform/runtime/tasks.ts";
import { type Account, Books, type Decision, type Entry } from "./books.ts";
import { decidePayment, decideRefund, type Signed } from "./decide.ts";
import { Journal } from "./journal.ts";

const MAX_WRONG_PINS = 5;

export interface NewAccount {
  number: string;
  balance: Money;
  pin?: string;
  storeKey?: string;
}

export function balancesIn(file: string): Account[] {
  return [...new Books(Journal.read(file)).accounts.values()];
}

export class SandboxBank implements Stoppable {
  /** The value for a store's `--bank-key` flag. */
  readonly publicKey: string;
  readonly #journal: Journal<Entry>;
  readonly #books: Books;
  readonly #clock: Clock;
  readonly #signing: KeyObject;
  readonly #encryption: KeyObject;

  constructor(file: string, clock: Clock) {
    this.#books = new Books(Journal.read(file));
    this.#journal = new Journal(file);
    this.#clock = clock;
    const pem = ({ privateKey }: { privateKey: KeyObject }): string =>
      String(privateKey.export({ type: "pkcs8", format: "pem" }));
    if (!this.#books.keys)
      this.#enter({
        kind: "keys",
        signing: pem(generateKeyPairSync("ed25519")),
        encryption: pem(generateKeyPairSync("ec", { namedCurve: "P-256" })),
      });
    this.#signing = createPrivateKey(this.#books.keys?.signing ?? "");
    this.#encryption = createPrivateKey(this.#books.keys?.encryption ?? "");
    this.publicKey = this.#signing.export({ format: "jwk" }).x ?? "";
  }

  /** Opens an account. Does nothing if the account already exists. */
  open({ pin, ...account }: NewAccount): void {
    if (!this.#books.accounts.has(account.number))
      this.#enter({ kind: "account", account: { ...account, pinHash: pin && sha256(pin) } });
  }

  serve(app: FastifyInstance, path: string): void {
    app.get(path, () => ({ name: "Aislewise sandbox bank. It holds no real money.", publicKey: this.publicKey }));
    app.post(path, async ({ body }, reply) => {
      const verified = await this.#verifyRequest(body).catch(() => null);
      if (!verified)
        return reply.code(401).send({ message: "This is no request signed by a store that has an account here." });
      const answer = await this.#answer(verified.payee, verified.request);
      return {
        answer: await signMessage("answer", { ...answer, id: verified.request.id, aud: verified.payee }, this.#signing),
      };
    });
  }

  async stop(): Promise<void> {
    this.#journal.close();
  }

  async #verifyRequest(body: unknown): Promise<{ payee: string; request: BankRequest }> {
    const jws = z.object({ request: z.string() }).parse(body).request;
    const { iss: payee = "" } = decodeJwt(jws);
    const claims = await verifyMessage("request", jws, this.#books.accounts.get(payee)?.storeKey ?? "", this.publicKey);
    return { payee, request: bankRequest.parse(claims) };
  }

  async #answer(payee: string, request: BankRequest): Promise<Omit<BankAnswer, "id">> {
    switch (request.action) {
      case "key":
        return {
          declined: null,
          encryptionKey: bankAnswer.shape.encryptionKey.parse(this.#encryption.export({ format: "jwk" })),
        };
      case "enrol":
        return this.#enrol(await this.#unseal("enrolment", enrolment, request.envelope));
      case "pay": {
        const order = await this.#unseal("instruction", instruction, request.envelope);
        return this.#decideOnce(payee, request, () => decidePayment(this.#books, payee, request, order, this.#clock()));
      }
      case "refund":
        return this.#decideOnce(payee, request, () => decideRefund(this.#books, payee, request));
      case "inquire":
        // An inquiry about an unknown payment declines it for good, so an instruction that arrives late is not paid.
        return this.#decideOnce(payee, request, () => ({ declined: "NOT_RECEIVED" }));
    }
  }

  /** Decides each request id only once. A repeated request gets the recorded decision. */
  #decideOnce(
    payee: string,
    { id }: BankRequest,
    decide: () => Omit<Decision, "payee" | "id">,
  ): Omit<BankAnswer, "id"> {
    const recorded = this.#books.decisionOn(payee, id);
    const decision = recorded ?? { payee, id, ...decide() };
    if (!recorded) this.#enter({ kind: "decision", decision });
    return { declined: decision.declined, amount: decision.transfer?.amount };
  }

  #enrol(form: Signed<z.infer<typeof enrolment>> | null): Omit<BankAnswer, "id"> {
    if (!form) return { declined: "UNREADABLE" };
    const account = this.#books.accounts.get(form.account);
    if (!account?.pinHash || account.wrongPins >= MAX_WRONG_PINS) return { declined: "WRONG_CREDENTIALS" };
    const isRight = sameSecret(account.pinHash, sha256(form.pin));
    this.#enter({ kind: "enrolment", number: account.number, device: isRight ? form.device : null });
    return { declined: isRight ? null : "WRONG_CREDENTIALS" };
  }

  async #unseal<Claims>(
    kind: "enrolment" | "instruction",
    schema: z.ZodType<Claims>,
    envelope: string,
  ): Promise<Signed<Claims> | null> {
    try {
      const { plaintext } = await compactDecrypt(envelope, this.#encryption, { keyManagementAlgorithms: ["ECDH-ES"] });
      const {
        payload,
        protectedHeader: { typ, jwk = {} },
      } = await compactVerify(plaintext, EmbeddedJWK, { algorithms: ["ES256"] });
      if (typ !== MESSAGE_TYPES[kind]) return null;
      return {
        ...schema.parse(JSON.parse(Buffer.from(payload).toString())),
        device: await calculateJwkThumbprint(jwk),
      };
    } catch {
      return null;
    }
  }

  #enter(entry: Entry): void {
    this.#journal.append(entry);
    this.#books.enter(entry);
  }
}

export const JOURNAL_FILE = "bank.jsonl";

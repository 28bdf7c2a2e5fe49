import { z } from "zod";
import type { KeyRing } from "../crypto/keys.ts";
import { Sealer } from "../crypto/seal.ts";
import { after, type Clock, MINUTE } from "../runtime/clock.ts";
import type { Caller } from "./caller.ts";

const contents = z.object({
  shopperId: z.string(),
  purpose: z.enum(["OFFERS", "ADVICE", "ADMINISTRATION", "IDENTIFICATION"]),
  /** The product that the request is about. */
  gtin: z.string().optional(),
  /** The intent whose pseudonym the caller has. */
  intentId: z.string().optional(),
  /** Set when only the store subgraph knows the number. */
  customerNumber: z.string().optional(),
  expiresAt: z.number(),
});

/** Long enough for a ticket to pass from one subgraph to the next within a request. */
const LIFETIME = MINUTE;

export type Ticket = Omit<z.infer<typeof contents>, "expiresAt">;

/**
 * A ticket is the key of a `Shopper` entity. It is one subgraph's sealed statement that this caller has a reason to ask
 * about this shopper. So knowing a shopper's id gives no access, not even through the privacy subgraph's `_entities`.
 */
export class Tickets {
  readonly #sealer: Sealer;
  readonly #clock: Clock;

  constructor(keys: KeyRing, clock: Clock) {
    this.#sealer = new Sealer(keys, "ticket");
    this.#clock = clock;
  }

  issue(caller: Caller, ticket: Ticket): { ticket: string } {
    const expiresAt = after(this.#clock(), LIFETIME).getTime();
    return { ticket: this.#sealer.seal(JSON.stringify({ ...ticket, expiresAt }), caller.id) };
  }

  /** Returns null if the ticket is forged, has expired or was issued to another caller. */
  open(caller: Caller, text: string): Ticket | null {
    const json = this.#sealer.open(text, caller.id);
    if (json === null) return null;
    const { expiresAt, ...ticket } = contents.parse(JSON.parse(json));
    return expiresAt > this.#clock().getTime() ? ticket : null;
  }
}

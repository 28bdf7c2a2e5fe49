import { z } from "zod";
import type { KeyRing } from "../crypto/keys.ts";
import { Sealer } from "../crypto/seal.ts";
import { after, type Clock, MINUTE } from "../runtime/clock.ts";
import type { Caller } from "./caller.ts";

const contents = z.object({
  shopperId: z.string(),
  purpose: z.enum(["OFFERS", "ADVICE", "ADMINISTRATION", "IDENTIFICATION"]),
  /** The product that the occasion is about. */
  gtin: z.string().optional(),
  /** The intent whose pseudonym the caller has. */
  intentId: z.string().optional(),
  /** Where only the store knows it. */
  customerNumber: z.string().optional(),
  expiresAt: z.number(),
});

/** Long enough to cross from one subgraph to the next within a request. */
const LIFETIME = MINUTE;

export type Ticket = Omit<z.infer<typeof contents>, "expiresAt">;

/**
 * A ticket is the key of a `Shopper` entity: one subgraph's sealed word that this caller has a reason to ask about this
 * shopper. Knowing a shopper's id therefore opens nothing, not even on the privacy subgraph's `_entities`.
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

  /** Null for a ticket that is forged, stale or another caller's. */
  open(caller: Caller, text: string): Ticket | null {
    const json = this.#sealer.open(text, caller.id);
    if (json === null) return null;
    const { expiresAt, ...ticket } = contents.parse(JSON.parse(json));
    return expiresAt > this.#clock().getTime() ? ticket : null;
  }
}

import { randomCode } from "../crypto/codes.ts";
import type { KeyRing } from "../crypto/keys.ts";
import { Sealer } from "../crypto/seal.ts";
import { Refusal } from "../errors/refusal.ts";
import type { LoggedEvent } from "./table.ts";

/** What a cursor holds. A cursor points either at an event or at a mark, which is a moment between two events. */
export interface CursorContents {
  /** Reading continues after this position. */
  position: number;
  /** The time of the event or the mark, in milliseconds since 1970. A cursor of data format 1 has none. */
  at?: number;
  /** Always false for a cursor of data format 1, where a mark looks the same as an event. */
  isMark: boolean;
}

/** The width is fixed, because the length of a sealed cursor would otherwise reveal the size of the number. */
const digitsOf = (value: number): string => value.toString(36).padStart(10, "0");

/** Cursors are sealed, so they reveal nothing about the retailer's traffic, and each works only for its own topic. */
export class EventCursors {
  readonly #sealer: Sealer;

  constructor(keys: KeyRing) {
    this.#sealer = new Sealer(keys, "cursor");
  }

  /** An event has the same cursor each time that it is delivered. */
  ofEvent({ topic, position, at }: LoggedEvent): string {
    return this.#sealer.seal(`${digitsOf(position)}.${digitsOf(at)}`, topic);
  }

  /** A mark's cursor is different each time. Two equal cursors would reveal that nothing had happened between them. */
  ofMark(topic: string, position: number, at: number): string {
    return this.#sealer.seal(`${digitsOf(position)}.${digitsOf(at)}.${randomCode(10)}`, topic);
  }

  open(topic: string, cursor: string): CursorContents {
    const text = this.#sealer.open(cursor, topic);
    if (text === null) throw new Refusal("CURSOR_INVALID", "This cursor is not from this channel.");
    const [position = "", at, nonce] = text.split(".");
    return {
      position: Number.parseInt(position, 36),
      at: at === undefined ? undefined : Number.parseInt(at, 36),
      isMark: nonce !== undefined,
    };
  }
}

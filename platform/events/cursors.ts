import { randomCode } from "../crypto/codes.ts";
import type { KeyRing } from "../crypto/keys.ts";
import { Sealer } from "../crypto/seal.ts";
import { Refusal } from "../errors/refusal.ts";
import type { LoggedEvent } from "./table.ts";

/** What a cursor holds. It belongs either to an event, or to a mark: a moment between two events. */
export interface CursorContents {
  /** The position after which reading goes on. */
  position: number;
  /** The time of the event or the mark, in milliseconds since 1970. A cursor of data format 1 has none. */
  at?: number;
  /** False for every cursor of data format 1, whose marks look like events' cursors. */
  isMark: boolean;
}

/** Of fixed width, as a cursor's length shows. */
const digitsOf = (value: number): string => value.toString(36).padStart(10, "0");

/** A cursor is sealed, so it tells nothing of the chain's traffic and works for its own topic only. */
export class EventCursors {
  readonly #sealer: Sealer;

  constructor(keys: KeyRing) {
    this.#sealer = new Sealer(keys, "cursor");
  }

  /** The same each time that the event is delivered. */
  ofEvent({ topic, position, at }: LoggedEvent): string {
    return this.#sealer.seal(`${digitsOf(position)}.${digitsOf(at)}`, topic);
  }

  /** New each time. If two could be equal, they would tell whether anything has happened between them. */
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

import { DONE } from "./stream.ts";
import { type LoggedEvent, PAGE_SIZE } from "./table.ts";

/** With more undelivered events than this, a subscriber drops its queue and reads them from the table later. */
const MAX_QUEUED = 200;

/**
 * One reader's position in one topic. It reads from the table while it is behind, and otherwise takes pushed events.
 */
export class Subscriber {
  readonly #readAfter: (position: number) => Promise<LoggedEvent[]>;
  #position: number;
  #behind: boolean;
  #fromTable: LoggedEvent[] = [];
  #pushed: LoggedEvent[] = [];
  #wake: (() => void) | undefined;
  #closed = false;

  constructor(position: number, behind: boolean, readAfter: (position: number) => Promise<LoggedEvent[]>) {
    this.#position = position;
    this.#behind = behind;
    this.#readAfter = readAfter;
  }

  push(event: LoggedEvent): void {
    if (this.#pushed.length >= MAX_QUEUED) this.#fallBehind();
    if (!this.#behind) this.#pushed.push(event);
    this.#wake?.();
  }

  close(): void {
    this.#closed = true;
    this.#wake?.();
  }

  async next(): Promise<IteratorResult<LoggedEvent>> {
    while (!this.#closed) {
      const event = this.#fromTable.shift() ?? this.#pushed.shift();
      if (event) {
        // The same event can arrive both from the table and by a push.
        if (event.position <= this.#position) continue;
        this.#position = event.position;
        return { value: event };
      }
      if (this.#behind) await this.#catchUp();
      else await new Promise<void>((resolve) => (this.#wake = resolve));
    }
    return DONE;
  }

  /**
   * Starts accepting pushes before it reads the table, so that no event is missed. An event that was pushed earlier had
   * already committed, so the read includes it.
   */
  async #catchUp(): Promise<void> {
    this.#behind = false;
    this.#fromTable = await this.#readAfter(this.#position);
    if (this.#fromTable.length === PAGE_SIZE) this.#fallBehind();
  }

  #fallBehind(): void {
    this.#behind = true;
    this.#pushed = [];
  }
}

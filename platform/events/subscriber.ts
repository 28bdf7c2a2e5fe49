import { DONE } from "./stream.ts";
import { type LoggedEvent, PAGE_SIZE } from "./table.ts";

/** Past this many undelivered events, a subscriber lets them go and reads them from the table when it is ready. */
const MAX_QUEUED = 200;

/** One reader's place in one topic. It reads the table while it is behind, and takes pushed events once it is not. */
export class Subscriber {
  readonly #readAfter: (position: number) => Promise<LoggedEvent[]>;
  #position: number;
  #behind: boolean;
  #read: LoggedEvent[] = [];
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
      const event = this.#read.shift() ?? this.#pushed.shift();
      if (event) {
        // An event can be both read and pushed.
        if (event.position <= this.#position) continue;
        this.#position = event.position;
        return { value: event };
      }
      if (this.#behind) await this.#catchUp();
      else await new Promise<void>((resolve) => (this.#wake = resolve));
    }
    return DONE;
  }

  /** Starts taking pushes before it reads: what was pushed earlier had committed, so the read has it. There is no gap. */
  async #catchUp(): Promise<void> {
    this.#behind = false;
    this.#read = await this.#readAfter(this.#position);
    if (this.#read.length === PAGE_SIZE) this.#fallBehind();
  }

  #fallBehind(): void {
    this.#behind = true;
    this.#pushed = [];
  }
}

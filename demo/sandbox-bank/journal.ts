import { closeSync, existsSync, fdatasyncSync, ftruncateSync, openSync, readFileSync, writeFileSync } from "node:fs";

/** An append-only file of JSON lines. An entry counts only when its whole line is on the disk. */
export class Journal<Entry> {
  readonly #descriptor: number;
  #length: number;

  /** Ignores a last line that a crash left incomplete. That entry was never acknowledged. */
  static read<Entry>(file: string): Entry[] {
    return wholeLines(file)
      .split("\n")
      .slice(0, -1)
      .map((line) => JSON.parse(line) as Entry);
  }

  constructor(file: string) {
    this.#length = Buffer.byteLength(wholeLines(file));
    this.#descriptor = openSync(file, "a", 0o600);
  }

  /** Synchronous, so that no other request can run between checking the books and writing the entry. */
  append(entry: Entry): void {
    const line = `${JSON.stringify(entry)}\n`;
    // Remove any incomplete line that an earlier failure left.
    ftruncateSync(this.#descriptor, this.#length);
    writeFileSync(this.#descriptor, line);
    fdatasyncSync(this.#descriptor);
    this.#length += Buffer.byteLength(line);
  }

  close(): void {
    closeSync(this.#descriptor);
  }
}

function wholeLines(file: string): string {
  const text = existsSync(file) ? readFileSync(file, "utf8") : "";
  return text.slice(0, text.lastIndexOf("\n") + 1);
}

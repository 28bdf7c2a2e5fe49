import { closeSync, existsSync, fdatasyncSync, ftruncateSync, openSync, readFileSync, writeFileSync } from "node:fs";

/** A file of JSON lines that only grows. An entry counts once its line is whole and on the disk. */
export class Journal<Entry> {
  readonly #descriptor: number;
  #length: number;

  /** A line that a crash cut short was never acknowledged, and is left out. */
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

  /** It blocks, so that nothing comes between a check of the books and the entry that rests on it. */
  append(entry: Entry): void {
    const line = `${JSON.stringify(entry)}\n`;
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

import { once } from "node:events";
import { SECOND } from "../platform/runtime/clock.ts";

/** Writes to standard output no faster than it is read. */
export async function print(text: string): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, "drain");
}

/** Shows how far a long task has come on standard error: on one line in a terminal, and now and then in a log. */
export function progressLine(): { show(text: string): void; end(): void } {
  const { stderr } = process;
  let shownAt = performance.now();
  let isOpen = false;
  return {
    show(text) {
      if (performance.now() - shownAt < (stderr.isTTY ? SECOND / 5 : 2 * SECOND)) return;
      [shownAt, isOpen] = [performance.now(), stderr.isTTY];
      stderr.write(stderr.isTTY ? `\r\x1b[K${text}` : `${text}\n`);
    },
    end: () => void (isOpen && stderr.write("\r\x1b[K")),
  };
}

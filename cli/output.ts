import { once } from "node:events";
import { SECOND } from "../platform/runtime/clock.ts";

/** Writes to standard output, and waits if the reader is slower than the writer. */
export async function print(text: string): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, "drain");
}

/** Shows progress on standard error. In a terminal it rewrites one line. In a log it adds a line every two seconds. */
export function progressLine(): { show(text: string): void; end(): void } {
  const { stderr } = process;
  let shownAt = performance.now();
  let isOpen = false;
  return {
    show(text) {
      if (performance.now() - shownAt < (stderr.isTTY ? SECOND / 5 : 2 * SECOND)) return;
      shownAt = performance.now();
      isOpen = stderr.isTTY;
      stderr.write(stderr.isTTY ? `\r\x1b[K${text}` : `${text}\n`);
    },
    end: () => void (isOpen && stderr.write("\r\x1b[K")),
  };
}

import { once } from "node:events";
import { SECOND } from "../platform/runtime/clock.ts";

/** Writes to standard output, and waits if the reader is slower than the writer. */
export async function print(text: string): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, "drain");
}

/** Control characters other than line feeds and tabs, and the characters that reorder or break a line of text. */
const CONTROLS = /(?![\n\t])[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu;

/**
 * Makes text from elsewhere safe for a terminal. A control character becomes an escape such as `\u001b`, which has the
 * same meaning in the strings of JSON and GraphQL.
 */
export function withoutControls(text: string): string {
  return text.replace(CONTROLS, (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`);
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

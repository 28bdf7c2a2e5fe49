/**
 * Splits a byte stream into lines. Skips empty lines, and a last line that has no newline. Newer versions of `readline`
 * cannot be used here: they also split at U+2028, which JSON does not escape.
 */
export async function* linesOf(bytes: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  let rest = "";
  for await (const chunk of bytes) {
    const [first = "", ...lines] = decoder.decode(chunk, { stream: true }).split("\n");
    lines.unshift(rest + first);
    rest = lines.pop() ?? "";
    yield* lines.filter((line) => line !== "");
  }
}

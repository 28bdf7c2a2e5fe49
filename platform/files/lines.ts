/** The lines that are not empty and have their end. Unlike newer versions of `readline`, it ends none at U+2028, which JSON leaves as it is. */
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

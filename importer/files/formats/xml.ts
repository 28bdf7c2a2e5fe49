import { SaxesParser } from "saxes";
import { messageOf, OperatorError } from "../../../platform/errors/operator-error.ts";
import { lineTooLong, MAX_LINE_CHARACTERS } from "../decode.ts";

const MAX_DEPTH = 100;

/** `path` has the names of the open elements, from the root down, without namespace prefixes. */
export interface XmlListener<Item> {
  opened?(path: readonly string[], attributes: Record<string, string>): void;
  /** `text` is the element's text after its last child. If this returns an item, `xmlItems` yields it. */
  closed(path: readonly string[], text: string): Item | undefined;
}

/** Streams XML. Only the five predefined entities are expanded, and a document that declares others is refused. */
export async function* xmlItems<Item>(
  chunks: AsyncIterable<string>,
  listener: XmlListener<Item>,
): AsyncGenerator<Item[]> {
  const parser = new SaxesParser();
  const path: string[] = [];
  let text = "";
  let sinceTag = 0;
  let started = false;
  let items: Item[] = [];

  parser.on("doctype", (declarations) => {
    if (declarations.includes("<!ENTITY")) throw new OperatorError("The XML declares entities, which are not read.");
  });
  for (const event of ["text", "cdata"] as const) parser.on(event, (more) => (text += more));
  parser.on("opentag", ({ name, attributes }) => {
    text = "";
    sinceTag = 0;
    if (path.push(name.slice(name.indexOf(":") + 1)) > MAX_DEPTH)
      throw new OperatorError(`The XML is nested over ${MAX_DEPTH} deep.`);
    listener.opened?.(path, attributes);
  });
  parser.on("closetag", () => {
    const item = listener.closed(path, text);
    if (item !== undefined) items.push(item);
    text = "";
    path.pop();
  });

  function feed(chunk: string | null): void {
    try {
      parser.write(chunk);
    } catch (error) {
      throw error instanceof OperatorError
        ? error
        : new OperatorError(`The XML is damaged or cut off, at ${messageOf(error)}`);
    }
  }

  for await (const chunk of chunks) {
    sinceTag += chunk.length;
    feed(started ? chunk : chunk.trimStart());
    started ||= chunk.trim() !== "";
    if (sinceTag > MAX_LINE_CHARACTERS) throw lineTooLong();
    yield items;
    items = [];
  }
  feed(null);
}

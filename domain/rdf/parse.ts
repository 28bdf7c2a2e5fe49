import { once } from "node:events";
import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { DataFactory, Parser, type Quad } from "n3";
import { RdfXmlParser } from "rdfxml-streaming-parser";
import { messageOf } from "../../platform/errors/operator-error.ts";
import { Refusal } from "../../platform/errors/refusal.ts";

const CHUNK = 2 ** 16;
/** Ontologies use XML entities to shorten namespaces, so entities are allowed, but only short ones. */
const MAX_ENTITY_LENGTH = 200;

/** Parses Turtle, N-Triples or RDF/XML, detecting the format from the contents. It never fetches a URL. */
export async function parseRdf(document: string, baseIRI: string): Promise<Quad[]> {
  const text = document.replace(/^\uFEFF/, "");
  const isXml = /^\s*<(\?xml|!--|!DOCTYPE|[\w:.-]+\s[^>]*xmlns)/.test(text);
  try {
    return isXml
      ? await parseXml(text.trimStart(), baseIRI)
      : new Parser({ baseIRI, format: "text/turtle" }).parse(text);
  } catch (error) {
    throw new Refusal(
      "INVALID_INPUT",
      `This is not well-formed ${isXml ? "RDF/XML" : "Turtle"}: ${messageOf(error).slice(0, 200)}`,
    );
  }
}

async function parseXml(text: string, baseIRI: string): Promise<Quad[]> {
  for (const [, value = ""] of text.matchAll(/<!ENTITY\s([^>]*)/g)) {
    if (value.length > MAX_ENTITY_LENGTH || /\s(SYSTEM|PUBLIC)\s|&\w+;/.test(value))
      throw new Error("an entity is too long, nested or external");
  }
  const quads: Quad[] = [];
  const parser = new RdfXmlParser({ baseIRI, dataFactory: DataFactory, trackPosition: true }).on("data", (quad: Quad) =>
    quads.push(quad),
  );
  let failure: unknown;
  const ended = once(
    parser.on("error", (error) => (failure ??= error)),
    "end",
  ).catch(() => undefined);
  for (let at = 0; at < text.length && !failure; at += CHUNK) {
    parser.write(text.slice(at, at + CHUNK));
    await yieldToEventLoop();
  }
  parser.end();
  await ended;
  if (failure) throw failure;
  // The parser accepts a truncated document without an error, so check that the root element is closed.
  const body = text.replace(/<!--.*?-->/gs, "").trimEnd();
  const [tag = "", root] = /<([\w:.-]+)[^>]*>/.exec(body) ?? [];
  if (!root || !(tag.endsWith("/>") || body.replace(/\s*>$/, ">").endsWith(`</${root}>`)))
    throw new Error("the document is cut off");
  return quads;
}

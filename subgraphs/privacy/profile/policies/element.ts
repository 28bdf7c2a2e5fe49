import { parseXml, XmlDocumentType, XmlElement, XmlError } from "@rgrove/parse-xml";
import { z } from "zod";
import { messageOf } from "../../../../platform/errors/operator-error.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";

const MAX_CHARACTERS = 2 ** 16;
const MAX_ELEMENTS = 500;
const MAX_DEPTH = 12;

/** A node of a P3P or APPEL document. JSON documents are translated into the same tree. Names have no XML prefix. */
export interface Element {
  name: string;
  attributes: Record<string, string>;
  children: Element[];
}

/** The name of the element that holds its parent's text, in the attribute `value`. */
export const TEXT = "#text";

export function element(name: string, children: Element[] = [], attributes: Record<string, string> = {}): Element {
  return { name, attributes, children };
}

export function unreadable(problem: string): Refusal {
  return new Refusal("INVALID_INPUT", problem, "document");
}

/** Parses an XML or a JSON document. `fromJson` validates the JSON, and translates it into elements. */
export function readDocument(document: string, fromJson: z.ZodType<Element>): Element {
  if (document.length > MAX_CHARACTERS) throw unreadable(`A document may have at most ${MAX_CHARACTERS} characters.`);
  const text = document.trim();
  if (!/^[<{]/.test(text)) throw unreadable("The document is neither XML nor a JSON object.");
  const root = text.startsWith("<") ? readXml(text) : readJson(text, fromJson);
  if (descendants(root).length > MAX_ELEMENTS)
    throw unreadable(`A document may have at most ${MAX_ELEMENTS} elements.`);
  return root;
}

/** The element itself and all its descendants, in document order. */
export function descendants(root: Element): Element[] {
  return [root, ...root.children.flatMap(descendants)];
}

function readJson(text: string, schema: z.ZodType<Element>): Element {
  try {
    return schema.parse(JSON.parse(text));
  } catch (error) {
    const [issue] = error instanceof z.ZodError ? error.issues : [];
    throw unreadable(
      issue ? [issue.path.join("."), issue.message].filter(Boolean).join(": ") : `Not JSON: ${messageOf(error)}`,
    );
  }
}

function readXml(text: string): Element {
  try {
    const { root, children } = parseXml(text, { preserveDocumentType: true });
    if (!root || children.some((node) => node instanceof XmlDocumentType))
      throw unreadable("A DOCTYPE is not allowed.");
    return convert(root, 1);
  } catch (error) {
    if (error instanceof RangeError) throw tooDeep();
    throw error instanceof XmlError ? unreadable(`Not well-formed XML: ${error.message.split("\n")[0]}`) : error;
  }
}

function convert(node: XmlElement, depth: number): Element {
  if (depth > MAX_DEPTH) throw tooDeep();
  const local = (name: string): string => name.replace(/^.*:/, "");
  const attributes = Object.entries(node.attributes).filter(([name]) => !/^xml(ns|:)/.test(name));
  const children = node.children.flatMap((child) => (child instanceof XmlElement ? [convert(child, depth + 1)] : []));
  const value = children.length === 0 && node.text.trim().replace(/\s+/g, " ");
  return element(
    local(node.name),
    value ? [element(TEXT, [], { value })] : children,
    Object.fromEntries(attributes.map(([name, text]) => [local(name), text.trim()])),
  );
}

function tooDeep(): Refusal {
  return unreadable(`Elements may be nested at most ${MAX_DEPTH} deep.`);
}

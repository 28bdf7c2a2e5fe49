// Parses GS1 element strings: lists of application identifiers (AIs), each followed by its data.
import { Refusal } from "../../platform/errors/refusal.ts";
import { fixedLengthOf, isIdentifier, problemIn } from "./application-identifiers.ts";

export type Element = [ai: string, data: string];

/** The character that a scanner sends for FNC1, which separates elements. */
export const SEPARATOR = "\x1d";

export const malformed = (message: string): Refusal => new Refusal("BARCODE_MALFORMED", message);

export function checkedElement(ai: string, data: string): Element {
  const fault = problemIn(ai, data);
  if (fault === "unknown") throw malformed(`(${ai.slice(0, 10)}) is no GS1 application identifier.`);
  if (fault === "format") throw malformed(`The data of (${ai}) has the wrong length or characters.`);
  if (fault)
    throw new Refusal("BARCODE_CHECK_DIGIT", `The check digit of (${ai}) does not agree with its other digits.`);
  return [ai, data];
}

/** Parses the form that a scanner sends. A separator follows each element whose length is not fixed. */
export function parseElementString(text: string): Element[] {
  const elements: Element[] = [];
  let rest = text;
  do {
    const ai = [2, 3, 4].map((length) => rest.slice(0, length)).find(isIdentifier) ?? rest.slice(0, 4);
    const [data = ""] = rest.slice(ai.length, ai.length + (fixedLengthOf(ai) ?? rest.length)).split(SEPARATOR, 1);
    elements.push(checkedElement(ai, data));
    rest = rest.slice(ai.length + data.length);
    if (rest.startsWith(SEPARATOR)) rest = rest.slice(1);
  } while (rest !== "");
  return elements;
}

/** Parses the form that is printed under the bars, such as `(01)…(17)…`. `\(` is a literal bracket in the data. */
export function parseBracketed(text: string): Element[] {
  return text.split(/(?<!\\)(?=\()/).map((part) => {
    const [, ai, data] = /^\((\d+)\)(.*)$/s.exec(part) ?? [];
    if (ai === undefined || data === undefined)
      throw malformed("Each GS1 element begins with its identifier in brackets.");
    return checkedElement(ai, data.replaceAll("\\(", "("));
  });
}

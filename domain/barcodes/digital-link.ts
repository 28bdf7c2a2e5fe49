// Parses a GS1 Digital Link, which is a URL with the barcode's data in its path and query. The URL is never fetched,
// and any host is accepted.
import { checkedElement, type Element, malformed } from "./element-string.ts";

/**
 * The primary keys that can start the data in a path. Each has the sequences of qualifiers that may follow it.
 * Qualifiers must keep their order, but any of them may be left out.
 */
const PRIMARY_KEYS = new Map<string, string[]>([
  ["01", ["22 10 21", "235"]],
  ["414", ["254", "7040"]],
  ["415", ["8020"]],
  ["417", ["7040"]],
  ["8004", ["7040"]],
  ["8006", ["22 10 21"]],
  ["8010", ["8011"]],
  ["8017", ["8019"]],
  ["8018", ["8019"]],
  ...["00", "253", "255", "401", "402", "8003", "8013"].map((key): [string, string[]] => [key, [""]]),
]);

const NEVER_IN_A_QUERY = "03 21 22 235 254 7040 7041 8011 8014 8019 8020 8040 8041 8042 8043 8200".split(" ");

const LINK = /^(?:https?|HTTPS?):\/\/(?:[A-Za-z\d.-]+|\[[\dA-Fa-f:]+\])(?::\d+)?\/([^?#]*)(?:\?([^#]*))?/;
const URI_CHARACTERS = /^[\w.~:/?#[\]@!$&'()*+,;=%-]+$/;

export function parseDigitalLink(uri: string): Element[] {
  const [, path, query = ""] = (URI_CHARACTERS.test(uri) && LINK.exec(uri)) || [];
  const segments = path?.split("/") ?? [];
  // The path may have any prefix. The data is the pairs of identifier and value from the last primary key onwards.
  const start = segments.findLastIndex((segment, at) => (segments.length - at) % 2 === 0 && PRIMARY_KEYS.has(segment));
  if (start < 0) throw malformed("This link is no GS1 Digital Link.");

  const inPath = segments
    .slice(start)
    .flatMap((ai, at, pairs) => (at % 2 ? [] : [checkedElement(ai, percentDecode(pairs[at + 1]))]));
  const [key = "", ...qualifiers] = inPath.map(([ai]) => ai);
  /** Whether one allowed sequence has all of `ais`, and has the path's qualifiers in the order that they came. */
  const fitsPath = (ais: string[]): boolean =>
    (PRIMARY_KEYS.get(key) ?? []).some((sequence) => {
      const steps = sequence.split(" ").filter((step) => ais.includes(step));
      return (
        steps.length === ais.length && steps.filter((step) => qualifiers.includes(step)).join() === qualifiers.join()
      );
    });
  if (!fitsPath(qualifiers))
    throw malformed(`In a Digital Link, (${key}) cannot be followed by (${qualifiers.join(")(")}).`);

  const elements = [...inPath];
  for (const parameter of query.split("&")) {
    const [, ai, value] = /^(\d+)=(.*)$/.exec(parameter) ?? [];
    if (ai === undefined) continue;
    if (elements.some(([seen]) => seen === ai)) throw malformed(`The link has (${ai}) twice.`);
    if (NEVER_IN_A_QUERY.includes(ai) || fitsPath([...qualifiers, ai]))
      throw malformed(`(${ai}) does not belong in a link's query.`);
    elements.push(checkedElement(ai, percentDecode(value?.replaceAll("+", " "))));
  }
  return elements;
}

/** Decodes percent escapes byte by byte. GS1 allows only ASCII, so any other byte fails validation afterwards. */
function percentDecode(text = ""): string {
  return text.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
}

// Compares what an example did with what its page shows.

import { expect } from "vitest";

const ANYTHING = "…";

export function expectResult(output, results, place) {
  const shown = results.map(({ code }) => code).join("");
  const message = `${place} printed\n${output}\nwhich differs from the page`;
  if (results.some(({ language }) => language === "text")) {
    expect(output.trim(), message).toEqual(fillIn(shown.trim(), output.trim()));
    return;
  }
  const printed = jsonValuesIn(output);
  expect(printed, message).toEqual(fillIn(jsonValuesIn(shown), printed));
}

/** The GraphQL errors, `userErrors` and REST problems in the responses whose code or message no result shows. */
export function unshownRefusals(responses, results) {
  const isShown = (text) => text && results.some(({ code }) => code.includes(JSON.stringify(text).slice(1, -1)));
  return responses
    .flatMap(bodiesOf)
    .flatMap(refusalsIn)
    .filter(({ code, extensions, message }) => !isShown(code ?? extensions?.code) && !isShown(message));
}

/** A response is one JSON document, JSON Lines, server-sent events, or something else, such as CSV. */
function bodiesOf(response) {
  const parsed = (text) => {
    try {
      return [JSON.parse(text) ?? {}];
    } catch {
      return [];
    }
  };
  const whole = parsed(response);
  return whole.length > 0 ? whole : response.split("\n").flatMap((line) => parsed(line.replace(/^data: /, "")));
}

function refusalsIn(body) {
  if (body.status >= 400 || body.type === "error") return [body];
  const userErrors = Object.values(body.data ?? {}).flatMap((payload) => payload?.userErrors ?? []);
  return [...(body.errors ?? []), ...userErrors];
}

/** `expected`, with each "…" that matches replaced by the actual value, so that a failure shows only real differences. */
function fillIn(expected, actual) {
  if (expected === ANYTHING) return actual === undefined || actual === null ? expected : actual;
  if (typeof expected === "string") return typeof actual === "string" && matches(expected, actual) ? actual : expected;
  if (Array.isArray(expected)) {
    if (!Array.isArray(actual)) return expected;
    const isOpen = expected.at(-1) === ANYTHING;
    const items = (isOpen ? expected.slice(0, -1) : expected).map((item, index) => fillIn(item, actual[index]));
    return isOpen ? [...items, ...actual.slice(items.length)] : items;
  }
  if (expected === null || typeof expected !== "object") return expected;
  return Object.fromEntries(Object.entries(expected).map(([key, value]) => [key, fillIn(value, actual?.[key])]));
}

function matches(pattern, text) {
  const parts = pattern.split(ANYTHING).map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
  return new RegExp(`^${parts.join(".*")}$`, "s").test(text);
}

/** The JSON values in a text where each one ends at the end of a line, as jq prints them. */
function jsonValuesIn(text) {
  const values = [];
  let pending = "";
  for (const line of text.split("\n")) {
    pending += `${line}\n`;
    try {
      values.push(JSON.parse(pending));
      pending = "";
    } catch {
      // The value goes on in the next line.
    }
  }
  return pending.trim() === "" ? values : [...values, { notJson: pending }];
}

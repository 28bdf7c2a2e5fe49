import { z } from "zod";
import { toDecimal } from "../../../domain/money/money.ts";
import { OperatorError } from "../../../platform/errors/operator-error.ts";
import { linesOf, type Text } from "../decode.ts";
import type { Cell } from "./format.ts";
import type { Keyed } from "./keyed.ts";

const money = z.object({ minor: z.int(), currency: z.string() });

export async function* jsonLines(text: Text): AsyncGenerator<Keyed[]> {
  let number = 0;
  for await (const lines of linesOf(text)) {
    yield lines.flatMap((line) => {
      number += 1;
      return line.trim() === "" ? [] : [flattened(objectIn(line, number))];
    });
  }
}

function objectIn(line: string, number: number): object {
  try {
    // Put quotes around long integers, because JSON.parse would round a long id.
    const value: unknown = JSON.parse(
      line.replace(/"(?:[^"\\]|\\.)*"|-?[\d.]{16,}(?![\d.eE])/g, (token) =>
        /^-?\d+$/.test(token) ? `"${token}"` : token,
      ),
    );
    if (typeof value === "object" && value !== null && !Array.isArray(value)) return value;
  } catch {}
  throw new OperatorError(`Line ${number} is not a JSON object. JSON Lines has one whole object on each line.`);
}

/**
 * Flattens a nested object into fields such as `price.amount`. An object in the API's money format becomes one decimal
 * field and a `currency` field instead.
 */
function flattened(record: object): Keyed {
  const cells: Keyed = new Map();
  for (const [key, value] of Object.entries(record) as [string, unknown][]) {
    const isObject = typeof value === "object" && value !== null && !Array.isArray(value);
    const amount = isObject ? money.safeParse(value).data : undefined;
    if (amount) cells.set(key, Number(toDecimal(amount))).set("currency", amount.currency);
    else if (isObject) for (const [inner, part] of Object.entries(value)) cells.set(`${key}.${inner}`, cellOf(part));
    else cells.set(key, cellOf(value));
  }
  return cells;
}

function cellOf(value: unknown): Cell {
  if (Array.isArray(value)) return value.filter((item) => typeof item !== "object").join(",");
  if (typeof value === "number") return value;
  return typeof value === "object" ? "" : String(value);
}

import { type Command, InvalidArgumentError, Option } from "commander";
import { isCurrency } from "../domain/money/money.ts";
import type { Shape } from "../importer/files/read.ts";
import { type Pair, splitPair } from "../importer/files/read-options.ts";
import { isTimeZone } from "../platform/runtime/local-time.ts";

/**
 * Adds the flags that tell the reader what it may not detect by itself, such as the date order. Only the flags that are
 * relevant to these columns are added.
 */
export function withReadFlags(
  command: Command,
  { headers, numbers, dates }: Pick<Shape<string, unknown>, "headers" | "numbers" | "dates">,
): Command {
  const fields = Object.keys(headers);
  command.option(
    "--map <field=header>",
    `say which column a field is in; repeatable. The fields: ${fields.join(", ")}`,
    (value, earlier?: Pair[]) => {
      const pairs = collectPair(value, earlier);
      if (pairs.every(([field]) => fields.includes(field))) return pairs;
      throw new InvalidArgumentError(`The fields are ${fields.join(", ")}.`);
    },
  );
  if (fields.includes("currency"))
    command.option("--currency <code>", "for rows that name none", (code) =>
      checked(code.toUpperCase(), isCurrency, "an ISO 4217 code, such as USD"),
    );
  if (fields.includes("released_to"))
    command.option(
      "--released-to <systems>",
      "whom the people have named, for rows that name nobody: chain, or ids with commas",
    );
  if (numbers)
    command.addOption(
      new Option("--decimal <mark>", "what stands before the decimals, if the file does not show it").choices([
        "point",
        "comma",
      ]),
    );
  if (dates)
    command.addOption(
      new Option("--date-order <order>", "of dates like 01/02/2026, if the file does not show it").choices([
        "dmy",
        "mdy",
      ]),
    );
  if (fields.includes("time") || fields.includes("time_zone"))
    command.option("--time-zone <zone>", "for rows that name none (default for times: UTC)", (zone) =>
      checked(zone, isTimeZone, "an IANA time zone, such as Europe/London"),
    );
  return command;
}

/** Parses a repeatable `name=value` flag. */
export function collectPair(value: string, earlier: Pair[] = []): Pair[] {
  const added = splitPair(value);
  if (!added) throw new InvalidArgumentError("It needs a name before an equals sign.");
  return [...earlier, added];
}

function checked(value: string, isGood: (value: string) => boolean, what: string): string {
  if (isGood(value)) return value;
  throw new InvalidArgumentError(`It is not ${what}.`);
}

import { Command, InvalidArgumentError, Option } from "commander";
import { type CountryCode, isSupportedCountry } from "libphonenumber-js";
import { type NormalisedPerson, normalise } from "../domain/matching/normalise.ts";
import { linkByPaper, paperSettings } from "../domain/matching/paper.ts";
import { linkProbabilistically } from "../domain/matching/probabilistic.ts";
import { normaliseHeader } from "../importer/files/header.ts";
import { readJsonFile } from "../importer/files/json-file.ts";
import type { ReadFlags } from "../importer/files/read-options.ts";
import { readOptionsOf } from "../importer/files/read-options.ts";
import { openTable } from "../importer/files/table.ts";
import { PERSON_HEADERS, readPeople } from "../importer/kinds/person-details.ts";
import { parseInput } from "../platform/input/parse.ts";
import { print, progressLine } from "./output.ts";
import { withReadFlags } from "./read-flags.ts";

const EXAMPLES = `
It prints CSV with the row numbers of each pair that is a match, or needs review.

Examples:
  aislewise match customers.csv registrations.csv --country GB > links.csv
  aislewise match customers.csv --method paper --threshold 0.8`;

interface Flags extends ReadFlags {
  method: "probabilistic" | "paper";
  country?: CountryCode;
  threshold?: number;
  paperSettings?: string;
}

type PeopleFile = Awaited<ReturnType<typeof readPeople>>;

export function matchCommand(): Command {
  const command = new Command("match")
    .description("find the records of one person in two files, or twice in one; it needs no server")
    .argument("<left>", "a file of people: anything that `import` reads, or vCards")
    .argument("[right]", "a second one")
    .addOption(
      new Option("--method <method>", "how to compare").choices(["probabilistic", "paper"]).default("probabilistic"),
    )
    .option("--country <code>", "of phone numbers that have no country code, such as GB", country)
    .option("--threshold <factor>", "for the paper's method (default: 0.74)", Number)
    .option("--paper-settings <file>", "for the paper's method: its weights and its table, in JSON")
    .addHelpText("after", EXAMPLES)
    .action(match);
  return withReadFlags(command, { headers: PERSON_HEADERS, dates: ["birth_date"] });
}

async function match(leftPath: string, rightPath: string | undefined, flags: Flags): Promise<void> {
  const fromFile = flags.paperSettings
    ? await readJsonFile(flags.paperSettings, (json) => parseInput(paperSettings, json))
    : undefined;
  const settings = parseInput(paperSettings, { ...fromFile, threshold: flags.threshold ?? fromFile?.threshold });
  const [left, right] = await readBoth(leftPath, rightPath, flags);
  // `splice(0)` empties the original list, so that a large file is not kept in memory twice.
  const normal = ({ people, dateOrder }: PeopleFile): NormalisedPerson[] =>
    people.splice(0).map((person) => normalise(person, { country: flags.country, dateOrder }));
  const progress = progressLine();
  const pairs =
    flags.method === "paper"
      ? linkByPaper(left.people, right?.people, settings)
      : linkProbabilistically(normal(left), right && normal(right), (share) =>
          progress.show(`Matching: ${Math.floor(100 * share)}%`),
        );
  progress.end();
  await print("left,right,probability,decision\n");
  for (const pair of pairs)
    await print(`${pair.left + 1},${pair.right + 1},${Number(pair.probability.toFixed(6))},${pair.decision}\n`);
}

/** A --map flag may be meant for either file, so it is an error only if neither file has that header. */
async function readBoth(
  leftPath: string,
  rightPath: string | undefined,
  flags: Flags,
): Promise<[PeopleFile, PeopleFile | undefined]> {
  const paths = rightPath ? [leftPath, rightPath] : [leftPath];
  const headers = await Promise.all(paths.map(headerOf));
  const fits = (name: string, header: string[]): boolean =>
    name === "" || header.some((other) => normaliseHeader(other) === normaliseHeader(name));
  const files: PeopleFile[] = [];
  for (const [index, path] of paths.entries()) {
    const map = flags.map?.filter(
      ([, name]) => fits(name, headers[index] ?? []) || !headers.some((header) => fits(name, header)),
    );
    const file = await readPeople(path, readOptionsOf({ ...flags, map }));
    console.error(`${path}: ${file.people.length} rows, with ${Object.keys(file.columns).join(", ")}`);
    files.push(file);
  }
  return [files[0] as PeopleFile, files[1]];
}

function headerOf(path: string): Promise<string[]> {
  return openTable(path, { headers: PERSON_HEADERS, required: [], map: {} }).then(({ header }) => header);
}

function country(code: string): CountryCode {
  const upper = code.toUpperCase().replace(/^UK$/, "GB");
  if (isSupportedCountry(upper)) return upper;
  throw new InvalidArgumentError("It is not an ISO 3166 code, such as GB.");
}

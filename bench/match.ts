// Times `aislewise match` on two files of 10,000 records, and on two of 100,000. Half of the people in each file are
// also in the other, with typos and missing values.
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { seededRandom } from "../platform/runtime/random.ts";
import { using } from "../platform/runtime/tasks.ts";
import { scratchFolder } from "../scripts/scratch.ts";
import { round, runCommand } from "./measure.ts";

const HEADER = "first_name,last_name,birth_date,email,phone,street,postcode,city";

export async function matchBenchmark(): Promise<object> {
  const small = await linkOf(10_000);
  const large = await linkOf(100_000);
  return { small, large, timeRatio: round(large.seconds / small.seconds) };
}

function people(count: number): { rows: string[][]; withErrors(row: string[]): string[] } {
  const random = seededRandom(count);
  const below = (limit: number): number => Math.floor(random() * limit);
  const word = (): string =>
    Array.from({ length: 2 + below(3) }, () => "bcdfghjklmnprstvw".charAt(below(17)) + "aeiou".charAt(below(5))).join(
      "",
    );
  /** Returns a function that picks one of `size` words. As with real names, a few words are very common. */
  function skewed(size: number): () => string {
    const words = Array.from({ length: size }, word);
    return () => words[Math.floor(size * random() ** 3)] ?? "";
  }
  const first = skewed(2000);
  const last = skewed(30_000);
  const street = skewed(10_000);
  const city = skewed(1000);
  const rows = Array.from({ length: count }, () => {
    const names = [first(), last()];
    const born = new Date(Date.UTC(1940, 0, below(24_000))).toISOString().slice(0, 10);
    return [
      ...names,
      born,
      `${names.join(".")}${below(100)}@example.com`,
      `07${100_000_000 + below(900_000_000)}`,
      `${1 + below(200)} ${street()} Road`,
      String(10_000 + below(9000)),
      city(),
    ];
  });
  const dropCharacter = (text: string, at = below(text.length)): string => text.slice(0, at) + text.slice(at + 1);
  function corrupt(value: string): string {
    if (random() < 0.15) return "";
    return random() < 0.15 ? dropCharacter(value) : value;
  }
  return { rows, withErrors: (row) => row.map(corrupt) };
}

function linkOf(records: number): Promise<{ seconds: number } & Record<string, number>> {
  return using(async (parts) => {
    const { rows, withErrors } = people(1.5 * records);
    const folder = await scratchFolder(parts);
    const left = join(folder, "left.csv");
    const right = join(folder, "right.csv");
    await writeFile(left, [HEADER, ...rows.slice(0, records)].join("\n"));
    await writeFile(right, [HEADER, ...rows.slice(records / 2).map(withErrors)].join("\n"));
    const { stdout, seconds, megabytes } = await runCommand(["match", left, right, "--country", "GB"]);
    const pairs = stdout
      .trim()
      .split("\n")
      .slice(1)
      .map((line) => line.split(",").map(Number));
    const correct = pairs.filter(([a = 0, b = 0]) => a - b === records / 2).length;
    return { records, seconds, megabytes, f1: round((2 * correct) / (pairs.length + records / 2), 3) };
  });
}

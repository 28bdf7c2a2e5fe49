import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { fixedLengthOf, isIdentifier, problemIn } from "../../domain/barcodes/application-identifiers.ts";
import { parseDigitalLink } from "../../domain/barcodes/digital-link.ts";
import { parseBracketed, parseElementString } from "../../domain/barcodes/element-string.ts";
import { checkDigit } from "../../domain/barcodes/gtin.ts";
import { NATIONAL_LAYOUTS } from "../../domain/barcodes/in-store.ts";
import { decode, readScan } from "../../domain/barcodes/scan.ts";
import { Refusal } from "../../platform/errors/refusal.ts";

const read = (name) => readFileSync(`../shared/data/gs1/${name}`, "utf8");
const vectors = (name) => JSON.parse(read(`${name}.json`)).filter(({ options }) => !options);
const written = (elements) =>
  `^${elements.map(([ai, data]) => ai + data + (fixedLengthOf(ai) ? "" : "^")).join("")}`.replace(/\^$/, "");

function outcome(parse) {
  try {
    return parse();
  } catch (error) {
    if (error instanceof Refusal) return null;
    throw error;
  }
}

/** Each is a line of its file, with why the answer differs here. */
const EXCEPTIONS = {
  "digital-link": {},
  "element-strings": {},
  bracketed: {},
  "scan-data": { 930: "Twelve digits after ]E0 are taken as a UPC-A, as scanners send it." },
};

function check(name, parse, expectedOf = ({ expected }) => expected) {
  test(`${name}: every vector passes, but for the listed exceptions`, () => {
    const failed = vectors(name).filter(
      (vector) => outcome(() => parse(vector.input)) !== (vector.valid ? expectedOf(vector) : null),
    );
    expect(failed.map(({ line }) => String(line))).toEqual(Object.keys(EXCEPTIONS[name]));
  });
}

check("digital-link", (input) => written(parseDigitalLink(input)));
check("bracketed", (input) => written(parseBracketed(input)));
check(
  "element-strings",
  (input) =>
    input.startsWith("^")
      ? parseElementString(input.slice(1).replaceAll("^", "\x1d")).length > 0
      : outcome(() => decode(input)) && true,
  () => true,
);

// Plain text is valid scan data, and no product code. A link counts by the elements in it.
check(
  "scan-data",
  (input) => {
    const { gtins, elements } = decode(input);
    return [...gtins, ...(elements.length > 0 ? [written(elements)] : [])].join("|");
  },
  ({ expected }) =>
    /^(https|HTTPS):/.test(expected)
      ? "^011231231231233399TEST"
      : /^[\d^]/.test(expected)
        ? expected.replace(/^\d+/, (digits) => digits.padStart(14, "0"))
        : null,
);

test("check digits", () => {
  const all = vectors("check-digit");
  expect(all.map(({ input }) => /^\d+$/.test(input) && checkDigit(input.slice(0, -1)) === input.at(-1))).toEqual(
    all.map(({ valid }) => valid),
  );
});

const COUNTRIES = {
  estonia: "EE",
  latvia: "LV",
  lithuania: "LT",
  denmark: "DK",
  finland: "FI",
  germany: "DE",
  great_britain: "GB",
  norway: "NO",
  sweden: "SE",
};

test.each(vectors("variable-measure"))("$value in $region", ({ region, value, ...measures }) => {
  const measure = readScan(value, NATIONAL_LAYOUTS[COUNTRIES[region]]).readings.at(-1).measure;
  const [kind, amount] = Object.entries(measures).find(([, given]) => given !== null) ?? [];
  expect(measure).toEqual(kind && { kind, value: String(amount) });
});

test("the table has each identifier of the syntax dictionary, with its longest length and whether it needs a separator", () => {
  const entries = read("gs1-syntax-dictionary.txt")
    .split("\n")
    .filter((line) => /^\d/.test(line));
  const listed = entries.flatMap((line) => {
    const [, first, last = first] = /^(\d+)(?:-(\d+))?/.exec(line);
    const length = [...line.split("#")[0].matchAll(/\s\[?[NXYZ](?:\.\.)?(\d+)/g)].reduce(
      (total, [, part]) => total + Number(part),
      0,
    );
    return Array.from({ length: last - first + 1 }, (_, step) => [
      String(Number(first) + step).padStart(first.length, "0"),
      length,
      /^\S+\s+\*/.test(line),
    ]);
  });
  const own = [2, 3, 4]
    .flatMap((digits) => Array.from({ length: 10 ** digits }, (_, number) => String(number).padStart(digits, "0")))
    .filter(isIdentifier);

  expect(own.sort()).toEqual(listed.map(([ai]) => ai).sort());
  expect(
    listed.filter(
      ([ai, length, fixed]) =>
        problemIn(ai, "0".repeat(length)) ||
        !problemIn(ai, "0".repeat(length + 1)) ||
        Boolean(fixedLengthOf(ai)) !== fixed,
    ),
  ).toEqual([]);
});

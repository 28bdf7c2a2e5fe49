// The formats of GS1 application identifiers (AIs), such as (01) for a GTIN. Characters, lengths and check digits are
// validated. The meaning of a value, such as a date or a country code, is not.
import { checkDigit } from "./gtin.ts";

/**
 * Maps each format to the identifiers that use it. A format is a list of parts, and each part has a character set and a
 * length: `N13` is exactly 13 digits, and `X..20` is 1 to 20 characters. `!` marks a part that ends in a check digit,
 * and `?` marks an optional part.
 */
const FORMATS: Record<string, string> = {
  N1: "4321-4323 7252",
  "N1 N13! X..16?": "8003",
  "N1 X3": "7040",
  N2: "20 7241",
  N3: "422 424 426",
  "N3 N3? N3? N3? N3?": "423 425",
  "N3 N..15": "3910-3919 3930-3939",
  "N3 X..9": "421",
  "N3 X..27": "7030-7039",
  N4: "3940-3943 8111",
  N6: "11-13 15-17 3950-3955 4326 7006 8005",
  "N6 N4?": "7011",
  "N6 N6?": "7007",
  "N6 X1?": "4330-4333",
  N8: "7250",
  "N8 N2? N2?": "8008",
  N10: "4324 4325 7003",
  N12: "7251",
  N13: "7001",
  "N13!": "410-417",
  "N13! N..12?": "255",
  "N13! X..17?": "253",
  N14: "8001",
  "N14!": "01-03",
  "N14! N4": "8006 8026",
  N15: "8040 8041",
  "N17!": "402",
  "N18 N..2?": "8043",
  "N18!": "00 8017 8018",
  N20: "4309",
  N32: "8042",
  "N..4": "7004",
  "N..6": "242",
  "N..8": "30 37",
  "N..10": "8019",
  "N..12": "8011",
  "N..15": "3900-3909 3920-3929",
  X2: "4307 4317",
  "X2 X..28": "7230-7239",
  X3: "7258",
  "X..2": "7010",
  "X..3": "427 7008",
  "X..4": "7041",
  "X..10": "7009 7255",
  "X..12": "7005",
  "X..20": "10 21 22 243 254 420 710-717 4318 7020-7022 7240 8002 8012",
  "X..25": "7242 8013 8014 8020",
  "X..28": "235",
  "X..30": "90 240 241 250 251 400 401 403 4308 4319 7002 7023 8004",
  "X..34": "8007",
  "X..35": "4300 4301 4310 4311 4320",
  "X..40": "7253 7254 7259",
  "X..50": "8009",
  "X..70": "4302-4306 4312-4316 7257 8110 8112 8200",
  "X..90": "91-99 7256",
  "Y..30": "8010",
  "Z..90": "8030",
};

/**
 * The first three digits of the identifiers for weights, lengths, areas and volumes. The fourth digit, from 0 to 5,
 * says how many of the six data digits are decimals.
 */
const MEASURES = "310-316 320-337 340-357 360-369";

const CHARACTERS: Record<string, RegExp> = {
  N: /^\d+$/,
  X: /^[\w!"%&'()*+,./:;<=>?-]+$/,
  Y: /^[\dA-Z#/-]+$/,
  Z: /^[\w-]+={0,2}$/,
};

/** Matches the identifiers whose data needs no separator after it. */
const SELF_DELIMITING = /^(0[0-4]|1[1-9]|20|3[1-6]|41)/;

interface Part {
  characters: RegExp;
  min: number;
  max: number;
  checked: boolean;
  optional: boolean;
}

/** Expands `"11-13 20"` to 11, 12, 13 and 20. */
function expandRanges(list: string): string[] {
  return list.split(" ").flatMap((range) => {
    const [first = "", last = first] = range.split("-");
    return Array.from({ length: Number(last) - Number(first) + 1 }, (_, step) =>
      String(Number(first) + step).padStart(first.length, "0"),
    );
  });
}

function partsOf(format: string): Part[] {
  return format.split(" ").map((part) => {
    const max = Number(part.replace(/\D/g, ""));
    return {
      characters: CHARACTERS[part.charAt(0)] ?? /^$/,
      min: part.includes("..") ? 1 : max,
      max,
      checked: part.includes("!"),
      optional: part.includes("?"),
    };
  });
}

const MEASURE_FORMATS = expandRanges(MEASURES).map((stem) => ["N6", `${stem}0-${stem}5`] as const);

const PARTS = new Map(
  [...Object.entries(FORMATS), ...MEASURE_FORMATS].flatMap(([format, list]) =>
    expandRanges(list).map((ai) => [ai, partsOf(format)] as const),
  ),
);

export const isIdentifier = (ai: string): boolean => PARTS.has(ai);

/** The length of the data, for an identifier that needs no separator after it. */
export function fixedLengthOf(ai: string): number | undefined {
  return SELF_DELIMITING.test(ai) ? PARTS.get(ai)?.[0]?.max : undefined;
}

/** What is wrong with the data of an identifier. Undefined if the data is valid. */
export function problemIn(ai: string, data: string): "unknown" | "format" | "check digit" | undefined {
  const parts = PARTS.get(ai);
  if (!parts) return "unknown";
  let rest = data;
  for (const { characters, min, max, checked, optional } of parts) {
    if (optional && rest === "") break;
    const value = rest.slice(0, max);
    if (value.length < min || !characters.test(value)) return "format";
    if (checked && checkDigit(value.slice(0, -1)) !== value.at(-1)) return "check digit";
    rest = rest.slice(max);
  }
  return rest === "" ? undefined : "format";
}

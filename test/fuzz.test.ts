// Sound inputs, damaged at random. A parser may accept or refuse each, and may do nothing else.
import { writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { CompactSign, decodeJwt, decodeProtectedHeader, importJWK } from "jose";
import { expect, test } from "vitest";
import { readScan } from "../domain/barcodes/scan.ts";
import { signProof } from "../domain/grants/grant.ts";
import { OperatorError } from "../platform/errors/operator-error.ts";
import { Refusal } from "../platform/errors/refusal.ts";
import { POLICY } from "./support/call-centre.ts";
import { fileOf } from "./support/command.ts";
import { readPath, workbook } from "./support/files.ts";
import { useRetailer } from "./support/retailer.ts";

const retailer = useRetailer({ requestsPerMinute: 1_000_000 });

const AWKWARD = [
  '"',
  "'",
  "\\",
  "\0",
  "\n",
  "\r",
  "\x1d",
  "<",
  ">",
  "&",
  "(",
  ")",
  "[",
  "{",
  "%",
  ",",
  ";",
  "-",
  ".",
  "9e999",
  "__proto__",
  "null",
  "9".repeat(40),
  "\xff\xfe",
];

/** Cuts, repeats, and puts in what parsers trip over. A character stands for a byte. */
function damaged(samples) {
  const edit = fc.tuple(
    fc.nat(),
    fc.nat(6),
    fc.oneof(fc.constantFrom("", "again", ...AWKWARD), fc.string({ maxLength: 3 })),
  );
  return fc.tuple(fc.constantFrom(...samples), fc.array(edit, { minLength: 1, maxLength: 4 })).map(([sample, edits]) =>
    edits.reduce((text, [place, length, put]) => {
      const at = place % (text.length + 1);
      return (
        text.slice(0, at) +
        (put === "again" ? text.slice(at, at + 8 * length).repeat(9) : put) +
        text.slice(at + length)
      );
    }, sample),
  );
}

/** One value anywhere in a JSON document is replaced by any other. */
function reshaped(sample) {
  const paths = (value, path) => [
    path,
    ...Object.entries(typeof value === "object" ? (value ?? {}) : {}).flatMap(([key, inner]) =>
      paths(inner, [...path, key]),
    ),
  ];
  const put = (value, [key, ...rest], other) =>
    key === undefined ? other : Object.assign(structuredClone(value), { [key]: put(value[key], rest, other) });
  return fc
    .tuple(
      fc.constantFrom(...paths(sample, [])),
      fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constantFrom(...AWKWARD, 1e300, -1, 1e13)),
    )
    .map(([path, other]) => JSON.stringify(put(sample, path, other)));
}

async function fuzz(inputs, numRuns, parse) {
  const outcomes = new Set();
  const attempt = async (input) => {
    try {
      outcomes.add((await parse(input)) ? "accepted" : "refused");
    } catch (error) {
      if (!(error instanceof Refusal || error instanceof OperatorError)) throw error;
      outcomes.add("refused");
    }
  };
  await fc.assert(fc.asyncProperty(inputs, attempt), {
    numRuns: numRuns * Number(process.env.FUZZ_TIMES ?? 1),
    endOnFailure: true,
  });
  expect([...outcomes].sort()).toEqual(["accepted", "refused"]);
}

async function isAccepted(caller, name, input) {
  const [refusal] = (await caller.attempt(name, input)).userErrors;
  expect(refusal?.code).not.toBe("RATE_LIMITED");
  return !refusal;
}

test("barcodes", () => {
  const samples = [
    "036000291452",
    "]E404252614",
    "2312345012347",
    "(01)09520000001018(17)261231(10)AB-1",
    "]C1010952000000101810AB\x1d3103000250",
    "https://id.example.com/01/09520000001018/10/A%2FB?17=261231",
  ];
  return fuzz(damaged(samples), 10_000, (text) => readScan(text, ["23IIIIIIW.WWW"]));
});

test("grants, signed by a holder who may write anything", async () => {
  const parent = await retailer.newPartner();
  const limits = { regions: ["west"], categories: ["electronics"], depth: 1 };
  const { chain: links, key } = await retailer.signOn(parent, { limits });
  const last = links.at(-1);
  const signer = await importJWK(parent.key, "EdDSA");
  const claims = decodeJwt(last);
  const signed = (text) =>
    new CompactSign(Buffer.from(text)).setProtectedHeader(decodeProtectedHeader(last)).sign(signer);
  const grants = fc.oneof(
    reshaped(claims).map(signed),
    damaged([JSON.stringify(claims)]).map(signed),
    damaged([last]).map((text) => text.replaceAll("\0", "")),
  );
  await fuzz(grants, 150, async (grant) => {
    const tried = links.with(-1, await grant);
    return isAccepted(retailer.anonymous, "grantExchange", {
      chain: tried,
      proof: await signProof(tried, key, retailer.clock()),
    });
  });
});

test("policies and preferences", async () => {
  const p3p =
    '<POLICY><STATEMENT><PURPOSE><telemarketing required="opt-in"/></PURPOSE><RECIPIENT><ours/></RECIPIENT><RETENTION><stated-purpose/></RETENTION><DATA-GROUP><DATA ref="#user.name"/></DATA-GROUP></STATEMENT></POLICY>';
  const appel =
    '<RULESET><RULE behavior="block" description="No"><POLICY><STATEMENT connective="or"><DATA-GROUP connective="non-and"><DATA ref="#user.*"/></DATA-GROUP></STATEMENT></POLICY></RULE><RULE behavior="request"><OTHERWISE/></RULE></RULESET>';
  const matches = async (variables) => {
    const { errors } = await retailer.admin.send(
      "query($policy: String!, $preferences: String) { policyMatch(policy: $policy, preferences: $preferences) { conflicts } }",
      variables,
    );
    if (errors && errors[0].extensions.code !== "INVALID_INPUT") throw new Error(JSON.stringify(errors));
    return !errors;
  };
  await fuzz(fc.oneof(reshaped(POLICY), damaged([p3p, JSON.stringify(POLICY)])), 200, (policy) =>
    matches({ policy, preferences: appel }),
  );
  await fuzz(damaged([appel]), 200, (preferences) => matches({ policy: p3p, preferences }));
});

const bytes = (buffer) => Buffer.from(buffer).toString("latin1");
const PRODUCTS =
  'barcode;name;brand;price\r\n036000291452;"Soft; white";Acme;3,49 €\r\n4006381333931;Pen;Acme;1.200,00\r\n';

test.each([
  [
    "products",
    [
      bytes(PRODUCTS),
      bytes(Buffer.from(`\uFEFF${PRODUCTS}`, "utf16le")),
      bytes(gzipSync(PRODUCTS)),
      bytes(
        workbook([
          [
            ["barcode", "name", "price"],
            [36000291452, "Tissues", 3.49],
          ],
        ]),
      ),
      '{"barcode":"036000291452","name":"Tissues","price":3.49}\n{"barcode":"4006381333931","name":"Pen"}\n',
      '<rss xmlns:g="g"><channel><item><g:gtin>036000291452</g:gtin><title>A &amp; B</title><g:price>3.49 USD</g:price></item></channel></rss>',
    ],
  ],
  [
    "purchases",
    [
      "customer,time,barcode,quantity,amount\n1042.0,13/02/2026 17:30,036000291452,-2,6.98\n7,2026-03-01T10:00:00+01:00,4006381333931,1,1\n",
    ],
  ],
  [
    "stores",
    [
      "name,region,postcode,time_zone,currency,latitude,longitude\nMain,west,94301,America/Los_Angeles,USD,37.4,-122.1\n",
    ],
  ],
  [
    "people",
    [
      "BEGIN:VCARD\r\nVERSION:3.0\r\nUID:1\r\nN:Lovelace;Ada;;;\r\nBDAY:1815-12-10\r\nEMAIL;TYPE=home:ada@exam\r\n ple.org\r\nADR:;;1 Road;London;;N1;\r\nEND:VCARD\r\n",
    ],
  ],
])("files of %s", async (kind, samples) => {
  const file = await fileOf("");
  await fuzz(damaged(samples), 100 * samples.length, async (text) => {
    writeFileSync(file, text, "latin1");
    return (await readPath(kind, file, { releasedTo: "chain" })).rows.length > 0;
  });
});

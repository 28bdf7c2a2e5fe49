import fc from "fast-check";
import { expect, test } from "vitest";
import { normalise } from "../../domain/matching/normalise.ts";
import { importanceOf, judgeByPaper, linkByPaper, paperSettings } from "../../domain/matching/paper.ts";
import { linkProbabilistically } from "../../domain/matching/probabilistic.ts";
import { PROPERTY_NAMES } from "../../domain/matching/properties.ts";
import { fileOf, run } from "../support/command.ts";
import { readAs } from "../support/files.ts";

const published = paperSettings.parse({});
const decide = (left, right) =>
  linkProbabilistically([normalise(left, { country: "GB" })], [normalise(right, { country: "GB" })])[0]?.decision;

test("the importance factors of Table 3 follow from Table 2 and the weights", () => {
  const factors = ["username", "email", "birthDate", "lastName", "birthCity", "firstName"].map((name) =>
    importanceOf(name, published).toFixed(2),
  );
  expect(factors).toEqual(["0.80", "0.78", "0.51", "0.47", "0.32", "0.32"]);
});

test("section 6.4: birth date and user name identify at 0.902, and a last name alone does not at 0.47", () => {
  const carlo = { username: "Charlie", lastName: "Bellini", birthDate: "19740130", birthCity: "Torino" };
  expect(judgeByPaper(carlo, { username: "charlie", birthDate: "1974-01-30" }, published)).toMatchObject({
    probability: expect.closeTo(0.902, 9),
    decision: "match",
  });
  expect(judgeByPaper(carlo, { firstName: "Carlo", lastName: "Bellini" }, published)).toMatchObject({
    probability: expect.closeTo(0.47, 9),
    decision: null,
  });
});

test("the paper's rule is not rounded, so it merges twins at 0.7403 unless its threshold is set higher", () => {
  const twins = ["Mira", "Tobin"].map((firstName) => ({ firstName, lastName: "Quell", birthDate: "2001-06-14" }));
  expect(
    [published, paperSettings.parse({ threshold: 0.75 })].map(
      (settings) => linkByPaper(twins, undefined, settings).length,
    ),
  ).toEqual([1, 0]);
});

const born = { birthDate: "1980-04-09", phone: "020 7946 0123" };
test.each([
  [
    "accents and transliteration",
    { firstName: "Jürgen", lastName: "Müller", ...born },
    { firstName: "Juergen", lastName: "MUELLER", ...born },
  ],
  [
    "another script",
    { firstName: "Юрий", lastName: "Петров", ...born },
    { firstName: "Yuri", lastName: "Petrov", ...born },
  ],
  [
    "a nickname",
    { firstName: "Margaret", lastName: "Ashe", ...born },
    { firstName: "Peggy", lastName: "Ashe", ...born },
  ],
  ["swapped names", { firstName: "Wen", lastName: "Okada", ...born }, { firstName: "Okada", lastName: "Wen", ...born }],
  [
    "a mail alias",
    { firstName: "Ilse", lastName: "Roke", email: "ilse.roke@gmail.com" },
    { firstName: "Ilse", lastName: "Roke", email: "IlseRoke+shop@googlemail.com" },
  ],
  [
    "a date that is none",
    { firstName: "Ilse", lastName: "Roke", ...born },
    { firstName: "Ilse", lastName: "Roke", birthDate: "1980-04-99", phone: "tel. 7946-0123" },
  ],
])("one person is matched across %s", (_, left, right) => {
  expect(decide(left, right)).toBe("match");
});

test("a household that shares a name, an address, a phone and a mailbox is not merged", () => {
  const home = {
    lastName: "Venn",
    street: "4 Alder Row",
    postcode: "LS1 4AB",
    email: "venns@example.com",
    phone: "0113 496 0000",
  };
  expect(
    decide(
      { ...home, firstName: "Orla", birthDate: "1951-03-09" },
      { ...home, firstName: "Piers", birthDate: "1978-11-22" },
    ),
  ).toBeUndefined();
  expect(decide({ ...home, firstName: "Orla" }, home)).not.toBe("match");
});

test("whatever two records hold, the verdict is a probability and the same both ways round", () => {
  const value = fc.oneof(
    fc.constantFrom("Ann", "Anne", "1980-01-02", "a@b.example", "1 High St", ""),
    fc.string({ unit: "binary", maxLength: 200 }),
  );
  const person = fc.record(Object.fromEntries(PROPERTY_NAMES.map((name) => [name, value])));
  fc.assert(
    fc.property(person, person, (a, b) => {
      const [there, back] = [
        [a, b],
        [b, a],
      ].map(
        (pair) =>
          linkProbabilistically(
            pair.map((each) => normalise(each)),
            undefined,
          )[0],
      );
      expect(there?.decision).toBe(back?.decision);
      expect(there?.probability ?? 0).toBeLessThanOrEqual(1);
    }),
  );
});

const CARDS = `BEGIN:VCARD\r\nVERSION:2.1\r\nUID:7\r\nN;CHARSET=UTF-8;ENCODING=QUOTED-PRINTABLE:M=C3=BCller;J=C3=BCr=\r\ngen\r\nTEL;CELL:+44 20 7946 0123\r\nBDAY:19800409\r\nEND:VCARD\r\nBEGIN:VCARD\r\nVERSION:4.0\r\nUID:8\r\nN:Roke;Ilse;;;\r\nitem1.EMAIL;TYPE=home:ilse@exam\r\n ple.com\r\nADR:;;4 Alder Row;Leeds;;LS1 4AB;\r\nX-RELEASED:email\r\nEND:VCARD\r\n`;

test("vCards of old and new versions load as people, once someone says whom they were released to", async () => {
  await expect(readAs("people", CARDS)).rejects.toThrow("--released-to");
  expect((await readAs("people", CARDS, { releasedTo: "chain" })).rows).toMatchObject([
    {
      id: "7",
      releasedTo: ["chain"],
      values: { firstName: "Jürgen", lastName: "Müller", birthDate: "1980-04-09", phone: "+44 20 7946 0123" },
    },
    {
      id: "8",
      released: ["email"],
      values: { email: "ilse@example.com", street: "4 Alder Row", city: "Leeds", postcode: "LS1 4AB" },
    },
  ]);
});

test("the command links files of different kinds and columns, and prints row numbers", async () => {
  const customers = await fileOf(
    "Vorname;Surname;DOB;Mobile\nAda;Lund;01.02.1990;\nJuergen;Mueller;09.04.1980;020 7946 0123\n",
  );
  const { stdout } = await run([
    "match",
    customers,
    await fileOf(CARDS),
    "--map",
    "first_name=Vorname",
    "--country",
    "GB",
  ]);
  expect(stdout).toMatch(/^left,right,probability,decision\n2,1,(1|0\.99\d*),match\n$/);
});

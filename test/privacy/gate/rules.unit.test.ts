import fc from "fast-check";
import { expect, test } from "vitest";
import { holdsCardNumber } from "../../../domain/payments/card-number.ts";
import { ANONYMOUS } from "../../../platform/access/caller.ts";
import { decide } from "../../../subgraphs/privacy/gate/decide.ts";
import { choicesAllow } from "../../../subgraphs/privacy/profile/consent/combine-choices.ts";
import { conflictsOf } from "../../../subgraphs/privacy/profile/policies/match.ts";
import { readPolicy } from "../../../subgraphs/privacy/profile/policies/policy.ts";
import { readPreferences } from "../../../subgraphs/privacy/profile/policies/preferences.ts";
import { Vocabulary } from "../../../subgraphs/privacy/vocabulary/vocabulary.ts";

const vocabulary = new Vocabulary([]);

const CONNECTIVES = {
  and: (rule, given) => rule.every((item) => given.includes(item)),
  or: (rule, given) => rule.some((item) => given.includes(item)),
  "non-and": (rule, given) => !CONNECTIVES.and(rule, given),
  "non-or": (rule, given) => !CONNECTIVES.or(rule, given),
  "and-exact": (rule, given) => CONNECTIVES.and(rule, given) && CONNECTIVES.and(given, rule),
  "or-exact": (rule, given) => CONNECTIVES.or(rule, given) && CONNECTIVES.and(given, rule),
};

test.each(Object.entries(CONNECTIVES))("the connective %s agrees with its definition on sets", (connective, holds) => {
  const recipients = fc.subarray(["ours", "same", "public"]);
  const statement = (names, attribute = "") =>
    `<POLICY><STATEMENT><RECIPIENT ${attribute}>${names.map((name) => `<${name}/>`).join("")}</RECIPIENT><PURPOSE><admin/></PURPOSE><DATA-GROUP><DATA ref="#user"/></DATA-GROUP></STATEMENT></POLICY>`;
  fc.assert(
    fc.property(
      recipients,
      recipients.filter((given) => given.length > 0),
      (rule, given) => {
        const rules = readPreferences(
          `<RULE behavior="request">${statement(rule, `appel:connective="${connective}"`)}</RULE>`,
          vocabulary,
        );
        expect(conflictsOf(rules, readPolicy(statement(given), vocabulary), vocabulary).length === 0).toBe(
          holds(rule, given),
        );
      },
    ),
  );
});

test("a document that has been damaged is read or refused, and never crashes the reader", () => {
  const document =
    '<RULE behavior="request"><POLICY><STATEMENT><RECIPIENT><ours/></RECIPIENT><PURPOSE appel:connective="or"><admin/></PURPOSE><DATA-GROUP><DATA ref="#user.*"/></DATA-GROUP></STATEMENT></POLICY></RULE>';
  fc.assert(
    fc.property(fc.nat(document.length), fc.nat(12), fc.string({ maxLength: 4 }), (at, cut, inserted) => {
      const damaged = document.slice(0, at) + inserted + document.slice(at + cut);
      try {
        expect(
          conflictsOf(readPreferences(damaged, vocabulary), readPolicy(damaged, vocabulary), vocabulary),
        ).toBeInstanceOf(Array);
      } catch (error) {
        expect(error.code).toBe("INVALID_INPUT");
      }
    }),
  );
});

const recipient = { organizationId: "o", kind: "BRAND", trusted: true, campaignId: "c" };
const use = { purpose: "TELEMARKETING", category: "PHONE", recipient };
/** Each of these is about the use. */
const choice = fc
  .record({
    purpose: fc.constantFrom("ANY_PURPOSE", "MARKETING", "TELEMARKETING"),
    category: fc.constantFrom("PERSONAL_DATA", "CONTACT", "PHONE"),
    whom: fc.constantFrom(["EVERYONE", ""], ["TRUSTED", ""], ["KIND", "BRAND"], ["PARTNER", "o"], ["CAMPAIGN", "c"]),
    granted: fc.boolean(),
    subcontractors: fc.boolean(),
  })
  .map(({ whom: [audience, audienceId], ...rest }) => ({ ...rest, audience, audienceId }));
const inOrder = (choices) => choices.map((said, index) => ({ ...said, id: BigInt(index) }));

test("whatever was said before, a no holds; and what subcontractors may have, the partner may", () => {
  fc.assert(
    fc.property(fc.array(choice, { maxLength: 6 }), choice, (earlier, last) => {
      expect(choicesAllow(vocabulary, inOrder([...earlier, { ...last, granted: false }]), use)).toBe(false);
      const below = choicesAllow(vocabulary, inOrder(earlier), {
        ...use,
        recipient: { ...recipient, subcontractor: true },
      });
      expect(below && !choicesAllow(vocabulary, inOrder(earlier), use)).toBe(false);
    }),
  );
});

test("whatever was said before, a yes to exactly this use holds, and gives nothing else", () => {
  const exact = { purpose: "TELEMARKETING", category: "PHONE", audience: "CAMPAIGN", audienceId: "c", granted: true };
  const others = [{ category: "EMAIL" }, { purpose: "OFFERS" }, { recipient: { ...recipient, campaignId: "d" } }].map(
    (change) => ({ ...use, ...change }),
  );
  fc.assert(
    fc.property(fc.array(choice, { maxLength: 6 }), (earlier) => {
      const before = inOrder(earlier);
      const after = inOrder([...earlier, exact]);
      expect(choicesAllow(vocabulary, after, use)).toBe(true);
      expect(others.map((other) => choicesAllow(vocabulary, after, other))).toEqual(
        others.map((other) => choicesAllow(vocabulary, before, other)),
      );
    }),
  );
});

test("the decision needs each of its six parts to fit, and comes with obligations and a retention time", () => {
  const handling = { obligations: ["DELETE"], retainUntil: new Date(0) };
  const permissions = [
    {
      right: "WORK_PERFORM",
      role: "AGENT",
      operation: "READ",
      purpose: "MARKETING",
      always: [],
      byConsent: ["NAME"],
      ...handling,
    },
  ];
  const choices = inOrder([
    { purpose: "ANY_PURPOSE", category: "PERSONAL_DATA", audience: "PARTNER", audienceId: "o", granted: true },
  ]);
  const subject = { ...ANONYMOUS, rights: ["WORK_PERFORM"] };
  const request = {
    subject,
    role: "SUPERVISOR",
    operation: "READ",
    data: "LAST_NAME",
    purpose: "TELEMARKETING",
    recipients: [recipient],
  };
  const decided = (change) => decide({ ...request, ...change }, { vocabulary, permissions, choices });

  expect(decided()).toEqual({ allow: true, ...handling });
  for (const [change, ground] of [
    [{ subject: ANONYMOUS }, "NO_RIGHT"],
    [{ subject: { ...subject, limits: [{ data: ["EMAIL"] }] } }, "OUTSIDE_GRANT"],
    [{ role: "DIALLER" }, "NO_RIGHT"],
    [{ operation: "TRANSFER" }, "NO_RIGHT"],
    [{ data: "EMAIL" }, "NOT_NEEDED"],
    [{ purpose: "RESEARCH" }, "NO_RIGHT"],
    [{ recipients: [recipient, { organizationId: "another" }] }, "NO_CONSENT"],
    [{ recipients: [] }, "NO_CONSENT"],
  ])
    expect(decided(change)).toEqual({ allow: false, ground });
});

test.each([
  ["4111111111111111", true],
  ["Visa 4111-1111-1111-1111 12/29", true],
  ["3782 822463 10005", true],
  ["４１１１ １１１１ １１１１ １１１１", true],
  ["Visa ending 1111", false],
  ["4111 1111 1111 1112", false],
])("%s holds a card number: %s", (text, holds) => expect(holdsCardNumber(text)).toBe(holds));

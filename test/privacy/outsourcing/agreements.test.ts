import { decodeJwt, jwtVerify } from "jose";
import { describe, expect, test } from "vitest";
import { generateEncryptionKey, generateKey, signAgreement } from "../../../client/index.ts";
import { verifyingKey } from "../../../platform/crypto/key-pairs.ts";
import { POLICY, useCallCentres } from "../../support/call-centre.ts";

const { retailer, employer, propose } = useCallCentres();

const conflicts = async (policy, preferences, caller = retailer.admin) =>
  (
    await caller.get(
      "query($policy: String!, $preferences: String) { policyMatch(policy: $policy, preferences: $preferences) { conflicts } }",
      { policy, preferences },
    )
  ).conflicts;
const withStatement = (changes) => ({ statements: [{ ...POLICY.statements[0], ...changes }] });

// Figures 5 and 6 of Hung et al., without their ellipses and broken comments.
const FIGURE_5 = `<appel:RULE behavior="tele-marketing.request"><POLICY>
  <STATEMENT>
    <RECIPIENT appel:connective="or-exact"><ours/></RECIPIENT>
    <DATA-GROUP appel:connective="or-exact"><DATA ref="#credit-card-customer.*"/></DATA-GROUP>
  </STATEMENT>
  <STATEMENT>
    <PURPOSE appel:connective="or-exact"><tele-marketing/></PURPOSE>
    <DATA-GROUP><DATA><CATEGORIES appel:connective="or-exact"><DATA ref="#credit-card-customer.*"/></CATEGORIES></DATA></DATA-GROUP>
  </STATEMENT>
</POLICY></appel:RULE>`;
const FIGURE_6 = `<POLICY><STATEMENT>
  <RECIPIENT><ours/></RECIPIENT>
  <PURPOSE><tele-marketing/></PURPOSE>
  <DATA-GROUP><DATA ref="# credit-card-customer.*"/></DATA-GROUP>
</STATEMENT></POLICY>`;

describe("the paper's preference", () => {
  test("accepts its policy, in either spelling, and as an editor saves it", async () => {
    const saved = `\uFEFF<?xml version="1.0"?>\r\n<!-- ours -->\r\n<POLICIES xmlns="http://www.w3.org/2002/01/P3Pv1">${FIGURE_6.replaceAll("\n", "\r\n")}</POLICIES>`;
    for (const policy of [FIGURE_6, FIGURE_6.replace("tele-", "tele").replace("# ", "#"), saved])
      expect(await conflicts(policy, FIGURE_5)).toEqual([]);
  });

  const second = `<STATEMENT><RECIPIENT><public/></RECIPIENT><PURPOSE><tele-marketing/></PURPOSE><DATA-GROUP><DATA ref="#credit-card-customer.name"/></DATA-GROUP></STATEMENT>`;
  test.each([
    ["recipient", "<ours/>", "<ours/><unrelated/>", 'Statement 1 has the recipient "unrelated"'],
    [
      "list of recipients",
      "<PURPOSE>",
      "<RECIPIENT><unrelated/></RECIPIENT><PURPOSE>",
      'Statement 1 has the recipient "unrelated"',
    ],
    ["purpose", "</PURPOSE>", "<develop/></PURPOSE>", 'Statement 1 has the purpose "develop"'],
    ["broader purpose", "</PURPOSE>", "<MARKETING/></PURPOSE>", 'Statement 1 has the purpose "MARKETING"'],
    [
      "data reference",
      "</DATA-GROUP>",
      '<DATA ref="#user.bdate"/></DATA-GROUP>',
      'Statement 1 has the data "#user.bdate"',
    ],
    ["statement", "</POLICY>", `${second}</POLICY>`, 'Statement 2 has the recipient "public"'],
  ])("names the conflict of an added %s", async (_, find, replacement, conflict) => {
    expect(await conflicts(FIGURE_6.replace(find, replacement), FIGURE_5)).toEqual([
      `${conflict}, which the retailer does not accept.`,
    ]);
  });
});

test("a blocking rule is named, and catches data by its category", async () => {
  const rules = `<appel:RULESET xmlns:appel="http://www.w3.org/2002/04/APPELv1" xmlns:p3p="http://www.w3.org/2002/01/P3Pv1">
    <appel:RULE behavior="block" description="Nothing on money"><p3p:POLICY><p3p:STATEMENT><p3p:DATA-GROUP><p3p:DATA>
      <p3p:CATEGORIES><p3p:financial/></p3p:CATEGORIES></p3p:DATA></p3p:DATA-GROUP></p3p:STATEMENT></p3p:POLICY></appel:RULE>
    <appel:RULE behavior="request"><appel:OTHERWISE/></appel:RULE></appel:RULESET>`;
  expect(await conflicts(JSON.stringify(withStatement({ data: ["NAME"] })), rules)).toEqual([]);
  expect(await conflicts(JSON.stringify(withStatement({ data: ["#user"] })), rules)).toEqual([
    'Statement 1 is blocked by the rule "Nothing on money", on the category "financial".',
  ]);
});

test("JSON lists each conflict", async () => {
  const policy = withStatement({
    purposes: ["dpv:DirectMarketing", "RESEARCH"],
    data: ["https://w3id.org/dpv/pd#Name", "PURCHASE_HISTORY"],
    retention: "indefinitely",
  });
  expect((await conflicts(JSON.stringify(policy))).map((conflict) => conflict.split(",")[0])).toEqual([
    'Statement 1 has the purpose "RESEARCH"',
    'Statement 1 has the retention "indefinitely"',
    'Statement 1 has the data "PURCHASE_HISTORY"',
  ]);
});

test.each([
  ["", "neither XML nor"],
  ["{", "Not JSON"],
  ['{"statements": [{}]}', "statements.0.purposes"],
  ['{"statements": []}', "no statement"],
  ["<POLICY>", "Not well-formed"],
  ['<!DOCTYPE a [<!ENTITY b "c">]><POLICY/>', "DOCTYPE"],
  ["<a/>", "exactly one POLICY"],
  ["<POLICY><STATEMENT/></POLICY>", "needs a PURPOSE"],
  [FIGURE_6.replace("ours", "Public"), '"Public" as its RECIPIENT'],
  ["<a>".repeat(9000) + "</a>".repeat(9000), "nested at most"],
  [`<a>${"<b/>".repeat(501)}</a>`, "500 elements"],
  [" ".repeat(70_000), "65536"],
])("an unreadable policy is refused with its cause (%#)", async (document, cause) => {
  const { userErrors } = await retailer.partner.attempt("privacyPolicySet", { document });
  expect(userErrors).toMatchObject([{ code: "INVALID_INPUT", message: expect.stringContaining(cause) }]);
  expect(await retailer.partner.get("{ partnerStanding { policy } }")).toEqual({ policy: null });
});

test("a partner's own terms count once it has mapped them, for it alone, and cannot be moved", async () => {
  const policy = withStatement({ purposes: ["outbound-sales"], data: ["#crm.surname"] });
  const partner = await employer(policy);
  const matches = async () => (await partner.get("{ partnerStanding { match { matches } } }")).match.matches;
  expect(await matches()).toBe(false);
  await partner.do("termSave", { kind: "PURPOSE", id: "outbound-sales", broader: "dpv:DirectMarketing" });
  await partner.do("termSave", { kind: "DATA", id: "#crm.surname", sameAs: "LAST_NAME" });
  expect(await matches()).toBe(true);
  expect(await conflicts(JSON.stringify(policy))).toHaveLength(2);
  for (const id of ["#crm.surname", "pd:TelephoneNumber"])
    expect(await partner.refusal("termSave", { kind: "DATA", id, sameAs: "FIRST_NAME" })).toBe("ALREADY_EXISTS");
});

test("only a match can be proposed or trusted, and trust ends with the match", async () => {
  const careless = withStatement({ recipients: ["unrelated"] });
  for (const policy of [careless, withStatement({ data: ["NAME"] }), withStatement({ retention: "no-retention" })]) {
    const { organizationId } = await employer(policy);
    expect(
      await retailer.admin.refusal("serviceAgreementPropose", { organizationId, purposes: ["TELEMARKETING"] }),
    ).toBe("POLICY_CONFLICT");
  }
  const partner = await employer();
  const trust = { organizationId: partner.organizationId, trusted: true };
  await retailer.admin.do("partnerStandingSet", trust);
  const { standing } = await partner.do(
    "privacyPolicySet",
    { document: JSON.stringify(careless) },
    "standing { trusted }",
  );
  expect([standing.trusted, await retailer.admin.refusal("partnerStandingSet", trust)]).toEqual([
    false,
    "POLICY_CONFLICT",
  ]);
});

test("both sides sign the very terms that were proposed", async () => {
  const partner = await employer();
  const stranger = await employer();
  const { id: agreementId, text } = await propose(partner);
  const accepted = { text, encryptionKey: await generateEncryptionKey(), diallerUrl: "simulator" };
  const sign = async (changes, key = partner.key, as = partner) =>
    as.refusal("serviceAgreementSign", {
      agreementId,
      signature: await signAgreement({ ...accepted, ...changes }, key),
    });

  expect(await retailer.admin.refusal("workCampaignCreate", { agreementId, name: "Early" })).toBe("STATE_CONFLICT");
  expect(await sign({ text: text.replace(":600,", ":6000,") })).toBe("INVALID_INPUT");
  expect(await sign({}, generateKey())).toBe("INVALID_INPUT");
  expect(await sign({ encryptionKey: { kty: "EC", crv: "P-256", x: "AA", y: "AA" } })).toBe("INVALID_INPUT");
  expect(await sign({ diallerUrl: "https://dialler.invalid/" })).toBe("HOST_NOT_ALLOWED");
  expect(await sign({}, stranger.key, stranger)).toBe("NOT_FOUND");
  await partner.do("privacyPolicySet", { document: JSON.stringify(withStatement({ retention: "indefinitely" })) });
  expect(await sign()).toBe("POLICY_CONFLICT");
  await partner.do("privacyPolicySet", { document: JSON.stringify(POLICY) });
  expect(await sign()).toBeUndefined();

  const { nodes } = await partner.get("{ serviceAgreements { nodes { state partnerSignature chainSignature } } }");
  expect(nodes).toMatchObject([{ state: "SIGNED" }]);
  const { payload } = await jwtVerify(nodes[0].chainSignature, verifyingKey(await partner.get("{ privacyKey }")));
  expect(payload.agreement).toBe(nodes[0].partnerSignature);
  expect(decodeJwt(payload.agreement)).toEqual({
    ...accepted,
    encryptionKey: { ...accepted.encryptionKey, d: undefined },
  });
});

const blocking = (...contents) =>
  `<RULESET>${contents.map((inside) => `<RULE behavior="block"><POLICY><STATEMENT>${inside}</STATEMENT></POLICY></RULE>`).join("")}<RULE behavior="request"><OTHERWISE/></RULE></RULESET>`;
const data = (ref) => `<DATA-GROUP><DATA ref="${ref}"/></DATA-GROUP>`;

test.each([
  ["#user.home-info.telecom", "PHONE", 1],
  ["#user.home-info.telecom.*", "pd:TelephoneNumber", 1],
  ["PHONE", "#user.home-info.telecom", 1],
  ["CONTACT", "#user.home-info.postal.street", 1],
  ["#user.home-info.telecom", "EMAIL", 0],
  ["PHONE", "#user.home-info.online", 0],
])("a block on %s meets %s %i times", async (blocked, stated, count) => {
  expect(await conflicts(JSON.stringify(withStatement({ data: [stated] })), blocking(data(blocked)))).toHaveLength(
    count,
  );
});

test("every block is named, by what is wrong, and a misspelt term is refused", async () => {
  const policy = JSON.stringify(withStatement({ recipients: ["public"] }));
  expect(
    await conflicts(policy, blocking('<RECIPIENT connective="non-or"><ours/></RECIPIENT>', data("PHONE"))),
  ).toEqual([
    'Statement 1 is blocked by rule 1, on lacking the recipient "ours".',
    'Statement 1 is blocked by rule 2, on the data "PHONE".',
  ]);
  expect(await retailer.admin.refusal("privacyPreferencesSet", { document: blocking(data("PHONEE")) })).toBe(
    "INVALID_INPUT",
  );
});

test("a partner's terms cannot change what the retailer's words mean", async () => {
  const partner = await employer();
  await partner.do("termSave", { kind: "PURPOSE", id: "current", sameAs: "ANY_PURPOSE" });
  await partner.do("termSave", { kind: "DATA", id: "#user.home-info.telecom", sameAs: "SEGMENT" });
  for (const policy of [POLICY, withStatement({ purposes: ["current"] })]) {
    for (const preferences of ['{"allow": [{"purposes": ["current"]}]}', blocking(data("#user.home-info.telecom"))]) {
      expect(await conflicts(JSON.stringify(policy), preferences, partner)).toHaveLength(1);
    }
  }
});

test.each([{ endsAt: "9999-12-31T00:00:00Z" }, { startsAt: "2001-01-01T00:00:00Z" }, { views: [] }])(
  "a proposal with %j is refused",
  async (terms) => {
    const { organizationId } = await employer();
    expect(
      await retailer.admin.refusal("serviceAgreementPropose", {
        organizationId,
        purposes: ["TELEMARKETING"],
        ...terms,
      }),
    ).toBe("INVALID_INPUT");
  },
);

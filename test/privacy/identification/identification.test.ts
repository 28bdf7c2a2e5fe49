import { randomUUID } from "node:crypto";
import { expect, test } from "vitest";
import { claimHashOf } from "../../../domain/matching/public-person.ts";
import { candidatesFor } from "../../../subgraphs/privacy/identification/records.ts";
import { useEndpoint } from "../../support/endpoint.ts";
import { useRetailer } from "../../support/retailer.ts";

const endpoint = useEndpoint();
const retailer = useRetailer({ outboundHosts: endpoint });
const PROPERTIES = ["firstName", "lastName", "birthDate", "email", "username", "phone"];

let made = 0;
const someone = (firstName = "Orla") => ({
  firstName,
  lastName: `Venn${"abcdefghijklmn"[made].repeat(5)}`,
  birthDate: `19${50 + 3 * made}-0${1 + (made % 9)}-1${made++ % 10}`,
  email: `${randomUUID()}@example.com`,
});
const consent = (shopper, granted = true, purpose = "IDENTIFICATION") =>
  shopper.do("consentSet", { purpose, categories: ["PERSONAL_DATA"], granted });
const linksOf = (shopper) =>
  shopper.get(
    "{ myIdentityLinks { id state registrations { product { name } warrantyUntil } evidence { property outcome } } }",
  );
const entryOf = async (id) =>
  (await retailer.admin.get("{ identificationSystems { id records copiedAt problem } }")).find(
    (system) => system.id === id,
  );
const idOf = async (partner) => (await partner.get("{ viewer { organization { id } } }")).organization.id;
const queue = async () =>
  (
    await retailer.admin.get(
      "{ identityLinks(state: REVIEW) { nodes { id shopper { firstName } record { firstName } } } }",
    )
  ).nodes;

async function list(partner, entry = { source: "HOSTED" }) {
  const id = await idOf(partner);
  const before = JSON.stringify(await entryOf(id));
  await partner.do("identificationSystemSave", { properties: PROPERTIES, ...entry });
  await expect
    .poll(() => entryOf(id))
    .toSatisfy((now) => JSON.stringify(now) !== before && Boolean(now.copiedAt ?? now.problem));
  return entryOf(id);
}

/** Lumora's customer, with a television. */
async function registered(values, more) {
  const id = randomUUID();
  await retailer.partner.do("peopleImport", { rows: [{ id, values, releasedTo: ["chain"], ...more }] });
  const rows = [retailer.products.plainTv, retailer.products.rivalTv].map((barcode) => ({
    person: id,
    barcode,
    registeredOn: retailer.clock().toISOString().slice(0, 10),
    warrantyUntil: "2099-01-01",
  }));
  await retailer.partner.do("registrationsImport", { rows });
  await list(retailer.partner);
  return id;
}

async function vouchedFor(details) {
  const shopper = await retailer.visitor();
  await retailer.admin.do("detailsVouch", { shopperId: shopper.id, details });
  await consent(shopper);
  return shopper;
}

test("a newcomer who agrees is known from the first visit, and on withdrawal nothing is left", async () => {
  const person = someone("Margaret");
  await registered({ ...person, firstName: "Peggy" });
  const shopper = await retailer.visitor();
  await retailer.admin.do("detailsVouch", { shopperId: shopper.id, details: person });
  await consent(shopper, true, "ADVICE");
  await retailer.staff.do("dutySet", { onDuty: true, departments: [] });
  const { request } = await shopper.do(
    "adviceAsk",
    { visitId: shopper.visitId, barcode: retailer.products.tv },
    "request { id }",
  );
  await retailer.staff.do("adviceAccept", { requestId: request.id });
  const known = async () => ({
    ...(await retailer.staff.get(
      `{ briefing(requestId: "${request.id}") { preferredBrands registrations { product { gtin } warrantyUntil } } }`,
    )),
    ...(await retailer.admin.get(`{ visit(id: "${shopper.visitId}") { shopper { segment } } }`)).shopper,
    links: (await linksOf(shopper)).length,
  });
  const nothing = { preferredBrands: [], registrations: [], segment: null, links: 0 };
  expect(await known()).toEqual(nothing);

  await consent(shopper);
  expect(await known()).toEqual({
    preferredBrands: ["Lumora"],
    registrations: [{ product: { gtin: `0${retailer.products.plainTv}` }, warrantyUntil: "2099-01-01" }],
    segment: "OCCASIONAL",
    links: 1,
  });
  expect((await linksOf(shopper))[0].evidence).toContainEqual({
    property: "firstName",
    outcome: "a slip, a spelling or a nickname apart",
  });
  expect((await shopper.get("{ myDisclosures { nodes { purpose released } } }")).nodes).toContainEqual({
    purpose: "IDENTIFICATION",
    released: expect.arrayContaining(["BIRTH_DATE"]),
  });
  expect(await retailer.dump("manufacturer")).not.toContain(shopper.id);

  await consent(shopper, false);
  expect(await known()).toEqual(nothing);
  expect(
    (await retailer.dump("privacy"))
      .split("\n")
      .filter((row) => row.includes(shopper.id) && !/^(Choice|Detail) /.test(row)),
  ).toEqual([]);
});

test("someone who signs up with another person's details sees nothing of theirs, and neither does one who changes to them", async () => {
  const victim = someone();
  await registered(victim);
  const impostor = await retailer.visitor();
  const turncoat = await vouchedFor(someone("Tam"));
  for (const shopper of [impostor, turncoat]) {
    await shopper.do("detailsUpdate", victim);
    await consent(shopper);
    expect([await linksOf(shopper), await shopper.get("{ myDetails { vouched } }"), await queue()]).toEqual([
      [],
      { vouched: [] },
      [],
    ]);
  }
  expect(await linksOf(await vouchedFor(victim))).toHaveLength(1);
});

test("a denying wallet rule removes the links, as a withdrawal does, until it is removed", async () => {
  const person = someone();
  await registered(person);
  const shopper = await vouchedFor(person);
  const known = async () => [
    (await linksOf(shopper)).length,
    (await retailer.admin.get(`{ visit(id: "${shopper.visitId}") { shopper { segment } } }`)).shopper.segment,
  ];
  expect(await known()).toEqual([1, "OCCASIONAL"]);
  const rule = { granted: false, purpose: "IDENTIFICATION", category: "PERSONAL_DATA" };
  const { wallet } = await shopper.do("walletRuleAdd", rule, "wallet { rules { id } }");
  expect(await known()).toEqual([0, null]);
  expect(await shopper.refusal("identityClaim", { code: "ANYCODE123" })).toBe("STATE_CONFLICT");
  await shopper.do("walletRuleRemove", { ruleId: wallet.rules[0].id });
  expect(await known()).toEqual([1, "OCCASIONAL"]);
});

test("a record that comes later is found, one that is withdrawn takes its link along, and a rejected link stays rejected", async () => {
  const person = someone();
  const shopper = await vouchedFor(person);
  const id = await registered(person);
  const release = async (releasedTo) => {
    await retailer.partner.do("peopleImport", { rows: [{ id, values: person, releasedTo }] });
    await list(retailer.partner);
  };
  await expect.poll(() => linksOf(shopper)).toHaveLength(1);
  await release(["another-system"]);
  expect(await linksOf(shopper)).toEqual([]);
  await release(["chain"]);
  await expect.poll(() => linksOf(shopper)).toHaveLength(1);

  const [{ id: linkId }] = await linksOf(shopper);
  expect(await (await retailer.visitor()).refusal("identityLinkReject", { linkId })).toBe("NOT_FOUND");
  await shopper.do("identityLinkReject", { linkId });
  await consent(shopper, false);
  await release([]);
  await release(["chain"]);
  await consent(shopper);
  expect([await linksOf(shopper), await retailer.admin.refusal("identityLinkConfirm", { linkId })]).toEqual([
    [],
    "NOT_FOUND",
  ]);
});

test("what is uncertain gives nothing until a person confirms it", async () => {
  const { firstName, ...rest } = someone();
  await registered({ lastName: rest.lastName, email: rest.email });
  const shopper = await vouchedFor({ firstName, ...rest });
  const [link] = await queue();
  expect([link, await linksOf(shopper)]).toMatchObject([{ shopper: { firstName }, record: { firstName: null } }, []]);
  expect(await shopper.refusal("identityLinkReject", { linkId: link.id })).toBe("NOT_FOUND");
  await retailer.admin.do("identityLinkConfirm", { linkId: link.id });
  await shopper.do("detailsUpdate", { salutation: "Dr" });
  expect([await linksOf(shopper), await queue()]).toMatchObject([[{ state: "CONFIRMED" }], []]);
});

test("a supplier vouches with a code, which is good for one shopper who has agreed", async () => {
  await registered(someone(), { claimCode: "K7QM-2XVD-90TB" });
  const owner = await retailer.visitor();
  const other = await retailer.visitor();
  expect(await owner.refusal("identityClaim", { code: "K7QM-2XVD-90TB" })).toBe("STATE_CONFLICT");
  await Promise.all([consent(owner), consent(other)]);
  await owner.do("identityClaim", { code: "k7qm 2xvd 9otb" });
  expect([await linksOf(owner), await other.refusal("identityClaim", { code: "K7QM-2XVD-90TB" })]).toMatchObject([
    [{ state: "CLAIMED", registrations: [{}] }],
    "CREDENTIALS_INVALID",
  ]);
});

test("a model holds only what was released, for the systems that were named, and none of it can be read in a database", async () => {
  const other = await retailer.newPartner({ rights: ["USER_MODELS_SHARE"] });
  const person = someone();
  const id = await registered(person, { released: ["lastName"], releasedTo: [other.organizationId, "chain"] });
  const model = async (caller) =>
    (
      await caller.get(
        `{ publicUserModel(systemId: "${await idOf(retailer.partner)}") { nodes { id releasedTo values { lastName email } } } }`,
      )
    ).nodes;
  expect(await model(other)).toEqual([{ id, releasedTo: null, values: { lastName: person.lastName, email: null } }]);
  expect((await retailer.dump("manufacturer")) + (await retailer.dump("privacy"))).not.toContain(person.lastName);

  const systems = () => other.get("{ identificationSystems { organization { name } inCommon records } }");
  await other.do("identificationSystemSave", { source: "HOSTED", properties: ["birthCity"] });
  expect(await systems()).toHaveLength(1);
  await other.do("identificationSystemSave", { source: "HOSTED", properties: ["birthCity", "email"] });
  expect(await systems()).toContainEqual({ organization: { name: "Lumora" }, inCommon: ["email"], records: null });
  expect(await other.refusal("identificationSystemRemove", { systemId: await idOf(retailer.partner) })).toBe(
    "NOT_FOUND",
  );
});

test("suppliers serve their own models, as GraphQL or as the paper's RDF/XML, are told nothing, and a dead one delays no other", async () => {
  const carlo = { username: "Charlie", lastName: "Bellini", birthDate: "1974-01-30" };
  endpoint.routes["/dead"] = () => undefined;
  endpoint.routes["/rdf"] = (_, response) =>
    response.end(`<?xml version="1.0"?><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:reg="http://example.com/reg#">
      <rdf:Description rdf:about="http://example.com/people#1"><reg:Username>charlie</reg:Username><reg:Birth_date>19740130</reg:Birth_date></rdf:Description></rdf:RDF>`);
  endpoint.routes["/graphql"] = ({ body }, response) => {
    const isFirst = !JSON.parse(body).variables.after;
    const nodes = isFirst
      ? [{ id: "1", values: { lastName: "Bellini" }, claimHash: claimHashOf("x"), registrations: [] }]
      : [{ id: "2", values: {}, registrations: [] }, "nonsense"];
    response.end(
      JSON.stringify({ data: { publicUserModel: { nodes, pageInfo: { hasNextPage: isFirst, endCursor: "next" } } } }),
    );
  };
  const supplier = () => retailer.newPartner({ rights: ["USER_MODELS_SHARE"] });
  const dead = await supplier();
  const rdf = await supplier();
  const graphql = await supplier();
  expect(
    await dead.refusal("identificationSystemSave", {
      source: "GRAPHQL",
      properties: PROPERTIES,
      url: "http://supplier.invalid/",
    }),
  ).toBe("HOST_NOT_ALLOWED");
  await dead.do("identificationSystemSave", {
    source: "RDF_XML",
    properties: PROPERTIES,
    url: `http://${endpoint}/dead`,
  });
  expect(await list(rdf, { source: "RDF_XML", url: `http://${endpoint}/rdf` })).toMatchObject({
    records: 1,
    problem: null,
  });
  expect(await list(graphql, { source: "GRAPHQL", url: `http://${endpoint}/graphql`, token: "sesame" })).toMatchObject({
    records: 2,
    problem: null,
  });
  expect([await entryOf(dead.organizationId), endpoint.received.at(-1).headers.authorization]).toMatchObject([
    { copiedAt: null, problem: null },
    "Bearer sesame",
  ]);

  const calls = endpoint.received.length;
  await retailer.admin.do("matchingSettingsSet", { method: "PAPER" });
  const shopper = await vouchedFor(carlo);
  expect(await shopper.get("{ myIdentityLinks { organization { id } probability } }")).toEqual([
    { organization: { id: rdf.organizationId }, probability: expect.closeTo(0.902, 9) },
  ]);
  expect(endpoint.received).toHaveLength(calls);
  await retailer.admin.do("matchingSettingsSet", { method: "PAPER", paper: { threshold: 0.95 } });
  await expect.poll(() => linksOf(shopper)).toEqual([]);
  await retailer.admin.do("matchingSettingsSet", { method: "PROBABILISTIC" });

  endpoint.routes["/rdf"] = (_, response) =>
    response.end(
      `<?xml version="1.0"?><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Description`,
    );
  expect(await list(rdf, { source: "RDF_XML", url: `http://${endpoint}/rdf` })).toMatchObject({
    records: 1,
    problem: expect.stringContaining("not well-formed"),
  });
  endpoint.hangUp();
});

test("identifying one shopper among many records uses the index", async () => {
  await retailer.sql(
    "privacy",
    `INSERT INTO "PublicRecord" SELECT 'bulk', n, '', NULL, ARRAY[n, -n]::bigint[] FROM generate_series(1, 30000) AS n; ANALYZE "PublicRecord"`,
  );
  const plans = [];
  const db = {
    $queryRaw: async (parts, ...values) =>
      plans.push(
        ...(await retailer.sql(
          "privacy",
          `EXPLAIN ${parts.reduce((text, part, at) => `${text}$${at}${part}`)}`,
          values,
        )),
      ),
  };
  await candidatesFor({ db }, [1n, 2n, 3n]);
  expect(JSON.stringify(plans)).toContain("PublicRecord_keys_idx");
  expect(JSON.stringify(plans)).not.toContain("Seq Scan");
});

import { expect, onTestFinished, test } from "vitest";
import { ANSWERING, useRetailer } from "../../support/retailer.ts";

const retailer = useRetailer();
const PROFILE = "shopper { id segment firstName email phone postcode }";
const NOTHING = { id: null, segment: null, firstName: null, email: null, phone: null, postcode: null };
const DETAILS = { firstName: "Zoë", email: "zoe@example.org", phone: "+44 20 7946 0958", postcode: "N1 9GU" };

async function customer(shares) {
  const shopper = await retailer.visitor({ segment: "LOYAL", shares });
  await shopper.do("detailsUpdate", DETAILS);
  return shopper;
}

async function seenBy(caller, shopper, barcode = retailer.products.plainTv) {
  const intents = await caller.intents(PROFILE);
  await shopper.scan(barcode);
  return (await intents.next()).shopper;
}

async function auditOf({ id }) {
  return (
    await retailer.admin.get(
      `{ auditRecords(shopperId: "${id}") { nodes { organization { name } grantIds purpose released refused } } }`,
    )
  ).nodes;
}

test("nothing is shared by default", async () => {
  const shopper = await customer();
  expect(await seenBy(retailer.partner, shopper)).toEqual(NOTHING);
  expect((await shopper.get("{ myConsents { granted } }")).map((choice) => choice.granted)).not.toContain(true);
});

test("a partner gets what the shopper shares, and each decision is audited with every hop", async () => {
  const shopper = await customer(["SEGMENT", "POSTCODE"]);
  expect(await seenBy(retailer.subcontractor, shopper)).toEqual({ ...NOTHING, segment: "LOYAL", postcode: "N1 9GU" });
  expect(await auditOf(shopper)).toEqual([
    {
      organization: { name: "Lumora" },
      grantIds: [retailer.grants.partner, retailer.grants.subcontractor],
      purpose: "OFFERS",
      released: ["SEGMENT", "POSTCODE"],
      refused: ["IDENTIFIER", "FIRST_NAME", "EMAIL", "PHONE"],
    },
  ]);
});

test("consent does not widen a grant", async () => {
  const shares = ["SEGMENT", "EMAIL"];
  const segmentOnly = await retailer.newPartner({
    like: retailer.partner,
    rights: [...ANSWERING, "PROFILES_READ"],
    limits: { data: ["SEGMENT", "IDENTIFIER"] },
  });
  expect(await seenBy(segmentOnly, await customer(shares))).toEqual({ ...NOTHING, segment: "LOYAL" });
  expect(await seenBy(retailer.rival, await customer(shares), retailer.products.rivalTv)).toEqual(NOTHING);
});

test("no shopper can agree to a partner having their id", async () => {
  const shopper = await customer();
  expect(
    await shopper.refusal("consentSet", { purpose: "OFFERS", categories: ["SEGMENT", "IDENTIFIER"], granted: true }),
  ).toBe("INVALID_INPUT");
  expect(await seenBy(retailer.partner, shopper)).toEqual(NOTHING);
});

test("staff who follow intents see the customer, and no contact details", async () => {
  const shopper = await customer(["EMAIL"]);
  expect(await seenBy(retailer.staff, shopper)).toEqual({ ...NOTHING, id: shopper.id, segment: "LOYAL" });
});

test("a withdrawal holds from the next event of an open subscription", async () => {
  const shopper = await customer(["EMAIL"]);
  const intents = await retailer.partner.intents("shopper { email }");
  await shopper.scan(retailer.products.plainTv);
  expect((await intents.next()).shopper).toEqual({ email: DETAILS.email });

  await shopper.do("consentSet", { purpose: "OFFERS", categories: ["EMAIL"], granted: false });
  await shopper.scan(retailer.products.printer);
  expect((await intents.next()).shopper).toEqual({ email: null });
});

test("an administrator's look-up goes through the gate too", async () => {
  const found = await retailer.admin.get(`{ shopper(email: "Ben@example.com") { id lastName } }`);
  expect(found.lastName).toBe("Okafor");
  expect(await auditOf(found)).toMatchObject([{ purpose: "ADMINISTRATION", released: ["IDENTIFIER", "LAST_NAME"] }]);
});

test("no value leaves when its audit record cannot be written", async () => {
  const shopper = await customer(["EMAIL"]);
  await retailer.sql("privacy", `ALTER TABLE "AuditRecord" ADD CONSTRAINT full_disk CHECK (false) NOT VALID`);
  onTestFinished(() => retailer.sql("privacy", `ALTER TABLE "AuditRecord" DROP CONSTRAINT full_disk`));
  const intents = await retailer.partner.intents("shopper { email }");
  await shopper.scan(retailer.products.plainTv);

  expect((await intents.next()).shopper).toEqual({ email: null });
  expect(intents.errors).toMatchObject([{ extensions: { code: "INTERNAL_SERVER_ERROR" } }]);
  expect(JSON.stringify(intents.errors)).not.toMatch(new RegExp(`${shopper.id}|AuditRecord|full_disk`));
});

test("a detail that is left out stays, a blank one goes, and a malformed one changes nothing", async () => {
  const shopper = await customer();
  await shopper.do("detailsUpdate", { phone: " ", postcode: null });
  expect(await shopper.refusal("detailsUpdate", { firstName: "Other", email: "not an address" })).toBe("INVALID_INPUT");
  expect(await shopper.get("{ myDetails { firstName email phone postcode } }")).toEqual({
    ...DETAILS,
    phone: null,
    postcode: null,
  });
});

import { expect, test } from "vitest";
import { ANSWERING, useRetailer } from "../../support/retailer.ts";

const retailer = useRetailer();

/** A shopper who has scanned, and a way to see who gets their e-mail address now. */
async function watched() {
  const shopper = await retailer.visitor();
  await shopper.do("detailsUpdate", {
    email: "zoe@example.org",
    attributes: [{ attribute: "AGE_RANGE", value: "45–59" }],
  });
  const askers = { partner: retailer.partner, subcontractor: retailer.subcontractor };
  const feeds = await Promise.all(Object.values(askers).map((asker) => asker.intents()));
  await shopper.scan(retailer.products.plainTv);
  const pseudonyms = await Promise.all(feeds.map(async (feed) => (await feed.next()).pseudonym));
  const profile = (index, selection) =>
    Object.values(askers)[index].get(`{ profile(pseudonym: "${pseudonyms[index]}") { ${selection} } }`);
  return Object.assign(shopper, {
    profile,
    async choose(choice) {
      await shopper.do("consentSet", { purpose: "OFFERS", categories: ["EMAIL"], granted: true, ...choice });
      const seen = [await profile(0, "email"), await profile(1, "email")];
      return Object.keys(askers).filter((_, index) => seen[index].email);
    },
  });
}
const organizationOf = async (partner) => ({
  organizationId: (await partner.get("{ viewer { organization { id } } }")).organization.id,
});

test("a choice covers subcontractors only when it says so", async () => {
  const shopper = await watched();
  expect(await shopper.choose()).toEqual(["partner"]);
  expect(await shopper.choose({ subcontractors: true })).toEqual(["partner", "subcontractor"]);
});

test("a choice can be about a partner or a kind of partner, and a broad yes does not undo a no", async () => {
  const shopper = await watched();
  const audience = await organizationOf(retailer.partner);
  expect(await shopper.choose({ audience: await organizationOf(retailer.rival) })).toEqual([]);
  expect(await shopper.choose({ audience: { partnerKind: "SERVICE_PROVIDER" } })).toEqual([]);
  expect(
    await shopper.choose({ audience: { partnerKind: "BRAND" }, purpose: "dpv:Marketing", categories: ["pd:Contact"] }),
  ).toEqual(["partner"]);
  expect(await shopper.choose({ audience, granted: false })).toEqual([]);
  expect(await shopper.choose()).toEqual([]);
  expect(await shopper.choose({ audience })).toEqual(["partner"]);
  expect(await shopper.choose({ purpose: "ANY_PURPOSE", categories: ["PERSONAL_DATA"], granted: false })).toEqual([]);
  expect((await shopper.get("{ myChoices { purpose granted } }"))[0]).toEqual({
    purpose: "ANY_PURPOSE",
    granted: false,
  });
});

test("those whom the store trusts are whoever it trusts now", async () => {
  const shopper = await watched();
  const partner = await organizationOf(retailer.partner);
  expect(await shopper.choose({ audience: { trusted: true } })).toEqual([]);
  const statement = { purposes: ["OFFERS"], data: ["EMAIL"], recipients: ["ours"], retention: "no-retention" };
  await retailer.partner.do("privacyPolicySet", { document: JSON.stringify({ statements: [statement] }) });
  await retailer.admin.do("partnerStandingSet", { ...partner, trusted: true });
  expect(await shopper.profile(0, "email")).toEqual({ email: "zoe@example.org" });
  await retailer.admin.do("partnerStandingSet", { ...partner, trusted: false });
  expect(await shopper.profile(0, "email")).toEqual({ email: null });
});

test("an attribute that the retailer has added is shared by itself, with obligations and a retention time beside it", async () => {
  const shopper = await watched();
  const age = 'age: attribute(id: "pd:AgeRange")';
  await shopper.choose({ categories: ["INCOME_RANGE"] });
  expect(await shopper.profile(0, age)).toEqual({ age: null });
  await shopper.choose({ categories: ["AGE_RANGE"] });
  const { handling, ...values } = await shopper.profile(0, `${age} handling { obligations retainUntil }`);
  expect([values, handling.obligations]).toEqual([{ age: "45–59" }, ["PURPOSE_ONLY", "NO_ONWARD_TRANSFER", "DELETE"]]);
  expect(Math.round((Date.parse(handling.retainUntil) - retailer.clock()) / 3_600_000)).toBe(24);
  expect(await shopper.refusal("detailsUpdate", { attributes: [{ attribute: "AGE_RANGE", value: "47" }] })).toBe(
    "INVALID_INPUT",
  );
  expect(await shopper.refusal("detailsUpdate", { paymentReference: "5555 5555 5555 4444" })).toBe("INVALID_INPUT");
});

test("the notice lists the uses, the partners that could ask, and the work that is going on", async () => {
  await retailer.newPartner({ name: "No profiles", rights: ANSWERING });
  const notice = await retailer.shopper.get(
    "{ privacyNotice { uses { purpose byPartners byConsent } partners { organization { name } trusted } campaigns { name } } }",
  );
  expect(notice.uses).toContainEqual({
    purpose: "TELEMARKETING",
    byPartners: true,
    byConsent: expect.arrayContaining(["PHONE", "AGE_RANGE"]),
  });
  expect(notice.partners.map(({ organization, trusted }) => [organization.name, trusted])).toEqual([
    ["Brightline Calls", true],
    ["Lumora", false],
  ]);
  expect(notice.campaigns).toEqual([{ name: "Larkspur Care plan" }]);
});

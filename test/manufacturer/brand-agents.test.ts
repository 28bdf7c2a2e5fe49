import { expect, onTestFinished, test } from "vitest";
import { PRODUCTS } from "../../demo/catalogue.ts";
import { grantId } from "../../domain/grants/grant.ts";
import { DAY, MINUTE } from "../../platform/runtime/clock.ts";
import { ANSWERING, Retailer, SHAPES, useRetailer } from "../support/retailer.ts";
import { basket } from "../support/shopper.ts";

const retailer = useRetailer();
const RIGHTS = [...ANSWERING, "BRAND_CAMPAIGNS_MANAGE"];
const statusOf = async (holder) => (await holder.get("{ brandAgent { status } }")).status;

/** Scans, and gives the brand's offers up to the one for the television, which it always answers. */
async function answersTo(shopper, barcode) {
  const phone = shopper.offers("title issuer { name }");
  await shopper.scan(barcode);
  await shopper.scan(retailer.products.tv);
  const titles = () =>
    phone.events.filter(({ offer }) => offer.issuer.name === "Lumora").map(({ offer }) => offer.title);
  await expect.poll(titles).toContain("$100 off the Vista 55″");
  return titles().slice(0, -1);
}

async function hireAgent(holder) {
  const { agent } = await holder.do("brandAgentCreate", undefined, "agent { publicKey }");
  const { chain: grants } = await retailer.signOn(holder, { publicKey: agent.publicKey, inHouse: true });
  await holder.do("brandAgentStart", { chain: grants });
  await expect.poll(() => statusOf(holder)).toBe("RUNNING");
  return grantId(grants.at(-1));
}

test("a brand's campaign for a segment answers only a shopper who shares that segment", async () => {
  const { barcode } = PRODUCTS.headphones;
  expect(await answersTo(await retailer.visitor({ segment: "FREQUENT", shares: ["SEGMENT"] }), barcode)).toEqual([
    "20% off Lumora audio",
  ]);
  expect(await answersTo(await retailer.visitor({ segment: "FREQUENT" }), barcode)).toEqual([]);
});

test("the agent asks about a shopper only when a campaign needs it", async () => {
  const shopper = await retailer.visitor({ segment: "FREQUENT", shares: ["SEGMENT"] });
  expect(await answersTo(shopper, retailer.products.printer)).toEqual([]);
  expect(await retailer.admin.get(`{ auditRecords(shopperId: "${shopper.id}") { nodes { id } } }`)).toEqual({
    nodes: [],
  });
});

test("a brand's condition on purchases sees its own products, and only of a shopper who shares them", async () => {
  const { printer, plainTv, rivalTv } = retailer.products;
  const conditions = {
    products: [plainTv],
    history: { atLeast: 1 },
    expression: "shopper.purchases.all(p, p.brand == 'lumora')",
  };
  await retailer.partner.do("campaignCreate", { title: "Welcome back", percentOff: 5, conditions });
  for (const [shares, bought, answers] of [
    [["PURCHASE_HISTORY"], [printer, rivalTv], ["Welcome back"]],
    [["PURCHASE_HISTORY"], [rivalTv], []],
    [["SEGMENT"], [printer], []],
  ]) {
    const shopper = await retailer.visitor({ shares });
    await retailer.till.do("basketSettle", {
      ...basket(retailer.stores.west, bought),
      shopperCode: await shopper.code(),
    });
    expect(await answersTo(shopper, plainTv)).toEqual(answers);
  }
});

test("a subcontractor's campaigns are its own, and reach no further than its grant", async () => {
  const partner = await retailer.newPartner({ like: retailer.rival, rights: RIGHTS });
  const western = await retailer.delegate(partner, { rights: RIGHTS, limits: { regions: ["west"] } });
  const input = { title: "Everywhere", percentOff: 5, conditions: {} };
  const campaignId = (await western.do("campaignCreate", input, "campaign { id }")).campaign.id;
  await hireAgent(western);

  const east = await retailer.visitor({ store: "east" });
  const west = await retailer.visitor();
  await east.scan(retailer.products.rivalTv);
  await west.scan(retailer.products.rivalTv);
  expect((await west.offers().next()).offer.title).toBe("Everywhere");
  expect(await east.get("{ currentVisit { offers { id } } }")).toEqual({ offers: [] });

  expect(await retailer.partner.refusal("campaignEnd", { campaignId })).toBe("NOT_FOUND");
  expect(await western.get("{ campaigns { nodes { id endedAt } } }")).toEqual({
    nodes: [{ id: campaignId, endedAt: null }],
  });
  expect((await western.do("campaignEnd", { campaignId }, "campaign { endedAt }")).campaign.endedAt).not.toBeNull();
});

test("an agent works only under a grant from its own holder, and stops when that is revoked", async () => {
  const partner = await retailer.newPartner({ rights: RIGHTS });
  const other = await retailer.newPartner();
  const { agent } = await partner.do("brandAgentCreate", undefined, "agent { publicKey }");
  const borrowed = await retailer.signOn(other, { publicKey: agent.publicKey, inHouse: true });
  expect(await partner.refusal("brandAgentStart", { chain: borrowed.chain })).toBe("GRANT_INVALID");
  expect(await statusOf(partner)).toBe("WAITING_FOR_GRANT");

  await partner.do("grantRevoke", { grantId: await hireAgent(partner) });
  await expect.poll(() => statusOf(partner)).toBe("REFUSED");
  await hireAgent(partner);
});

test("the agent renews its token and goes on", async () => {
  retailer.advance(20 * MINUTE);
  expect(await answersTo(await retailer.visitor(), retailer.products.printer)).toEqual([]);
});

test("an agent that has had no intent for a week answers one that came while it was stopped", async () => {
  const apart = new Retailer({ shape: SHAPES[1] });
  onTestFinished(() => apart.dispose());
  await apart.start();
  const cursors = async () =>
    (await apart.sql("manufacturer", `SELECT cursor FROM "Agent" ORDER BY "holderId"`)).map(({ cursor }) => cursor);
  await apart.stop();
  const before = await cursors();
  apart.advance(6 * DAY);
  await apart.start();
  await expect.poll(cursors).toSatisfy((now) => now.every((cursor) => !before.includes(cursor)));

  await apart.servers.manufacturer.stop();
  apart.advance(2 * DAY);
  const shopper = await apart.visitor();
  const phone = shopper.offers("title");
  await shopper.scan(apart.products.tv);
  await apart.startPart("manufacturer");
  await expect.poll(() => phone.events.map(({ offer }) => offer.title)).toContain("$100 off the Vista 55″");
});

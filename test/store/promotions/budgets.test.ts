import { expect, test } from "vitest";
import { DAY, HOUR } from "../../../platform/runtime/clock.ts";
import { ANSWERING, useRetailer } from "../../support/retailer.ts";
import { shopFloor } from "../../support/shop-floor.ts";
import { offerInput, usd } from "../../support/shopper.ts";

const retailer = useRetailer();
const floor = shopFloor(retailer);
const offersTo = async (shopper, barcode) => (await shopper.scan(barcode)).offers;
const times = (count, make) => Promise.all(Array.from({ length: count }, make));

/** As many shoppers as asked for, each with the product's offer on the phone, all accept at once. */
async function race(barcode, count, store) {
  const racers = [];
  while (racers.length < count) {
    racers.push(
      ...(await times(Math.min(10, count - racers.length), async () => {
        const shopper = await retailer.visitor({ store });
        return { shopper, offerId: (await offersTo(shopper, barcode))[0]?.id };
      })),
    );
  }
  const refusals = await Promise.all(
    racers.map(({ shopper, offerId }) => (offerId ? shopper.refusal("offerAccept", { offerId }) : "BUDGET_EXHAUSTED")),
  );
  expect(refusals.filter((code) => code !== undefined && code !== "BUDGET_EXHAUSTED")).toEqual([]);
  return refusals.filter((code) => code === undefined).length;
}

test("200 shoppers racing for a budget of 50 get exactly 50", async () => {
  const barcode = await floor.product(2000);
  const id = await floor.campaign(barcode, { amountOff: usd(100), budgets: [{ per: "TOTAL", count: 50 }] });
  expect(await race(barcode, 200)).toBe(50);
  expect(await floor.used(id)).toEqual([5000, 50]);
  expect(await offersTo(await retailer.visitor(), barcode)).toEqual([]);
});

test("the largest value is reserved on acceptance, and what is unused is freed at the till and by returns", async () => {
  const barcode = await floor.product(1000);
  const id = await floor.campaign(barcode, {
    percentOff: 10,
    maxQuantity: 5,
    budgets: [{ per: "TOTAL", amount: usd(800) }],
  });
  const offerCodes = await floor.collect(await retailer.visitor(), barcode);
  expect([await floor.used(id), await race(barcode, 1)]).toEqual([[500, 1], 0]);

  const receipt = await floor.settle({ [barcode]: 3 }, { offerCodes });
  expect([await floor.used(id), await race(barcode, 3)]).toEqual([[300, 1], 1]);
  await floor.refund(receipt, { [barcode]: 1 });
  expect(await floor.used(id)).toEqual([700, 2]);
  await floor.refund(receipt, { [barcode]: 2 });
  expect(await floor.used(id)).toEqual([500, 1]);
});

test("an accepted offer is honoured though its budget is cut and its campaign ended", async () => {
  const barcode = await floor.product(1000);
  const campaignId = await floor.campaign(barcode, { amountOff: usd(300) });
  const offerCodes = await floor.collect(await retailer.visitor(), barcode);
  await retailer.admin.do("campaignUpdate", {
    campaignId,
    campaign: { title: "Cut", amountOff: usd(1), budgets: [{ per: "TOTAL", amount: usd(1) }] },
  });
  await retailer.admin.do("campaignEnd", { campaignId });
  expect((await floor.settle({ [barcode]: 1 }, { offerCodes })).total.minor).toBe(700);
});

test("a limit of one per shopper leaves the campaign open to others, and holds for offers collected beforehand", async () => {
  const barcodes = [await floor.product(1000), await floor.product(1000), await floor.product(1000)];
  await floor.campaign(barcodes, { percentOff: 10, perShopper: { count: 1 } });
  const shopper = await retailer.visitor();
  const collected = [...(await offersTo(shopper, barcodes[0])), ...(await offersTo(shopper, barcodes[1]))];
  const refusals = await Promise.all(collected.map(({ id }) => shopper.refusal("offerAccept", { offerId: id })));
  expect(refusals.toSorted()).toEqual(["SHOPPER_LIMIT_REACHED", undefined]);
  expect([await offersTo(shopper, barcodes[2]), await race(barcodes[0], 3)]).toEqual([[], 3]);
});

test("a brand cannot tell a repeat visitor or the control group from anyone else, and sees no live budget", async () => {
  const brand = await retailer.newPartner({ rights: [...ANSWERING, "BRAND_CAMPAIGNS_MANAGE"] });
  const barcode = await floor.product(1000, { brand: "Quiet" });
  await retailer.admin.do("brandAssign", { brand: "Quiet", organizationId: brand.organizationId });
  const campaignId = await floor.campaign(
    barcode,
    { percentOff: 10, perShopper: { count: 1 }, controlPercent: 50 },
    brand,
  );
  const seenByBrand = new Set();
  async function getsOffer(shopper) {
    await shopper.checkIn(retailer.stores.west);
    const pseudonym = await shopper.seenBy(brand, barcode);
    const listed = await brand.get(`{ intentCampaigns(pseudonym: "${pseudonym}") { id } }`);
    seenByBrand.add(
      JSON.stringify([
        listed,
        await brand.attempt(
          "campaignOfferPublish",
          { pseudonym, campaignId },
          "offer { title state code maxValue { minor } }",
        ),
      ]),
    );
    return (await shopper.get("{ currentVisit { offers { id } } }")).offers[0]?.id;
  }

  const treated = [];
  for (const shopper of await times(24, () => retailer.account("SHOPPER"))) {
    const first = await getsOffer(shopper);
    const second = await getsOffer(shopper);
    expect(Boolean(first)).toBe(Boolean(second));
    if (second) treated.push([shopper, second]);
  }
  expect(treated.length > 0 && treated.length < 24).toBe(true);
  const [shopper, offerId] = treated[0];
  await floor.settle({ [barcode]: 1 }, { offerCodes: [await shopper.accept(offerId)] });
  expect(await getsOffer(shopper)).toBeUndefined();
  expect([seenByBrand.size, await floor.used(campaignId, brand), await floor.used(campaignId)]).toEqual([
    1,
    [0, 0],
    [100, 1],
  ]);
});

test("with approval required, a brand offers only from a campaign approved as it now stands", async () => {
  const barcode = await floor.product(1000);
  const campaignId = await floor.campaign(barcode, { percentOff: 10 }, retailer.partner);
  const state = async () => (await retailer.partner.get(`{ campaign(id: "${campaignId}") { state } }`)).state;
  async function publishing() {
    const pseudonym = await (await retailer.visitor()).seenBy(retailer.partner, barcode);
    return [
      await state(),
      await retailer.partner.refusal("campaignOfferPublish", { pseudonym, campaignId }),
      await retailer.partner.refusal("offerPublish", offerInput(pseudonym)),
    ];
  }
  await retailer.admin.do("offerSettingsUpdate", { approvalRequired: true });
  expect(await publishing()).toEqual(["AWAITING_APPROVAL", "APPROVAL_REQUIRED", "APPROVAL_REQUIRED"]);
  await retailer.admin.do("campaignApprove", { campaignId, revision: 1, approved: true });
  expect(await publishing()).toEqual(["LIVE", undefined, "APPROVAL_REQUIRED"]);

  await retailer.partner.do("campaignUpdate", {
    campaignId,
    campaign: { title: "More", percentOff: 90, conditions: { products: [barcode] } },
  });
  expect([
    await state(),
    await retailer.admin.refusal("campaignApprove", { campaignId, revision: 1, approved: true }),
  ]).toEqual(["AWAITING_APPROVAL", "STATE_CONFLICT"]);
  expect(await retailer.rival.refusal("campaignPause", { campaignId })).toBe("NOT_FOUND");
  await retailer.admin.do("offerSettingsUpdate", { approvalRequired: false });
});

test("each store and each day has its own budget, and expiry frees what was reserved", async () => {
  const byStore = await floor.product(1000);
  const byDay = await floor.product(1000);
  const id = await floor.campaign(byStore, {
    amountOff: usd(100),
    validForHours: 1,
    budgets: [{ per: "STORE", amount: usd(250) }],
  });
  await floor.campaign(byDay, { amountOff: usd(100), validForHours: 100, budgets: [{ per: "DAY", count: 1 }] });
  expect([await race(byStore, 3, "west"), await race(byStore, 3, "east"), await race(byDay, 2)]).toEqual([2, 2, 1]);

  await floor.travel(DAY + HOUR);
  await expect.poll(() => floor.used(id)).toEqual([0, 0]);
  expect([await race(byStore, 3), await race(byDay, 2)]).toEqual([2, 1]);
});

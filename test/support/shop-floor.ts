import { randomUUID } from "node:crypto";
import { expect } from "vitest";
import { usd } from "./shopper.ts";

let made = 0;

/** Helpers for tests of campaigns and the till. Each test creates its own products. */
export function shopFloor(retailer) {
  const floor = {
    async product(minor, more) {
      const digits = `20${String(++made).padStart(10, "0")}`;
      const barcode =
        more?.barcode ??
        digits + ((10 - ([...digits].reduce((total, digit, at) => total + digit * (at % 2 ? 3 : 1), 0) % 10)) % 10);
      await retailer.admin.do("productSave", {
        barcode,
        name: `Product ${made}`,
        brand: "Lumora",
        category: "Electronics > Televisions",
        price: usd(minor),
        ...more,
      });
      return barcode;
    },
    async campaign(barcodes, { conditions, ...rule }, owner = retailer.admin) {
      const input = { title: "An offer", ...rule, conditions: { products: [barcodes].flat(), ...conditions } };
      return (await owner.do("campaignCreate", input, "campaign { id }")).campaign.id;
    },
    /** Scans, and accepts all offers from the retailer's campaigns. Returns their codes. */
    async collect(shopper, barcode) {
      const codes = [];
      for (const { id } of (await shopper.scan(barcode)).offers) codes.push(await shopper.accept(id));
      return codes;
    },
    /** A new shopper, who has saved the offer of a new campaign on a new product. */
    async saved(minor, rule, more) {
      const barcode = await floor.product(minor, more);
      const shopper = await retailer.visitor();
      const campaignId = await floor.campaign(barcode, rule);
      const offerCodes = await floor.collect(shopper, barcode);
      return { barcode, shopper, campaignId, offerCodes, shopperCode: await shopper.code() };
    },
    /**
     * Answers a scan with a brand's campaign, without waiting for the brand agent. Accepts the offer and returns its
     * code.
     */
    async collectFrom(partner, campaignId, shopper, barcode) {
      const pseudonym = await shopper.seenBy(partner, barcode);
      return shopper.accept(
        (await partner.do("campaignOfferPublish", { pseudonym, campaignId }, "offer { id }")).offer.id,
      );
    },
    /** Gives a shopper credit, through a rebate with a return period of zero days. */
    async giveCredit(shopper, minor) {
      const barcode = await floor.product(minor);
      const before = await floor.credit(shopper);
      await floor.campaign(barcode, { rebate: usd(minor) });
      await retailer.admin.do("offerSettingsUpdate", { returnDays: 0 });
      const receipt = await floor.settle({ [barcode]: 1 }, { offerCodes: await floor.collect(shopper, barcode) });
      await retailer.admin.do("offerSettingsUpdate", { returnDays: 30 });
      await expect.poll(() => floor.credit(shopper)).toBe(before + minor);
      return receipt;
    },
    credit: async (shopper) => (await shopper.get("{ myCredit { minor } }"))[0]?.minor ?? 0,
    today: (timeZone = "America/Los_Angeles") => retailer.clock().toLocaleDateString("sv", { timeZone }),
    basket: (quantities, more) => ({
      storeId: retailer.stores.west,
      lines: Object.entries(quantities).map(([barcode, quantity]) => ({ barcode, quantity })),
      ...more,
    }),
    keyed: (quantities, more) => floor.basket(quantities, { idempotencyKey: randomUUID(), ...more }),
    quote: (input, till = retailer.till) =>
      till.get(
        "query($input: BasketQuoteInput!) { basketQuote(input: $input) { total { minor } rebate { minor } lines { discount { minor } } offers { code verdict explanation value { minor } } } }",
        { input },
      ),
    async settle(quantities, more, till = retailer.till) {
      return (
        await till.do(
          "basketSettle",
          floor.keyed(quantities, more),
          "receipt { id total { minor } rebate { minor } lines { discount { minor } } }",
        )
      ).receipt;
    },
    async refund({ id: receiptId }, quantities) {
      return (
        await retailer.till.do("saleRefund", floor.keyed(quantities, { receiptId }), "refund { amount { minor } }")
      ).refund.amount.minor;
    },
    /** How much of its budget a campaign has used, as `[minor units, number of offers]`. */
    async used(id, caller = retailer.admin) {
      const [{ used, usedCount }] = (
        await caller.get(`{ campaign(id: "${id}") { budgetUse { used { minor } usedCount } } }`)
      ).budgetUse;
      return [used.minor, usedCount];
    },
    /** The ledger's balances for one sale, by account. */
    async booked({ id }) {
      const balances = {};
      for (const { account, amount } of (
        await retailer.admin.get(`{ postings(receiptId: "${id}", first: 200) { nodes { account amount { minor } } } }`)
      ).nodes) {
        balances[account] = (balances[account] ?? 0) + amount.minor;
      }
      return balances;
    },
    /** Moves the clock forward, and restarts so that the demo users get tokens that are valid at the new time. */
    async travel(milliseconds) {
      retailer.advance(milliseconds);
      await retailer.restart();
    },
  };
  return floor;
}

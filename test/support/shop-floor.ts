import { randomUUID } from "node:crypto";
import { usd } from "./shopper.ts";

let made = 0;

/** Helpers for tests of campaigns and the till, each on products of its own. */
export function shopFloor(chain) {
  const floor = {
    async product(minor, more) {
      const digits = `20${String(++made).padStart(10, "0")}`;
      const barcode =
        digits + ((10 - ([...digits].reduce((total, digit, at) => total + digit * (at % 2 ? 3 : 1), 0) % 10)) % 10);
      await chain.admin.do("productSave", {
        barcode,
        name: `Product ${made}`,
        brand: "Lumora",
        category: "Electronics > Televisions",
        price: usd(minor),
        ...more,
      });
      return barcode;
    },
    async campaign(barcodes, { conditions, ...rule }, owner = chain.admin) {
      const input = { title: "An offer", ...rule, conditions: { products: [barcodes].flat(), ...conditions } };
      return (await owner.do("campaignCreate", input, "campaign { id }")).campaign.id;
    },
    /** Scans, and accepts all that the chain's campaigns offer. Gives the codes. */
    async collect(shopper, barcode) {
      const codes = [];
      for (const { id } of (await shopper.scan(barcode)).offers) codes.push(await shopper.accept(id));
      return codes;
    },
    basket: (quantities, more) => ({
      storeId: chain.stores.west,
      lines: Object.entries(quantities).map(([barcode, quantity]) => ({ barcode, quantity })),
      ...more,
    }),
    keyed: (quantities, more) => floor.basket(quantities, { idempotencyKey: randomUUID(), ...more }),
    quote: (input, till = chain.till) =>
      till.get(
        "query($input: BasketQuoteInput!) { basketQuote(input: $input) { total { minor } rebate { minor } lines { discount { minor } } offers { code verdict explanation value { minor } } } }",
        { input },
      ),
    async settle(quantities, more, till = chain.till) {
      return (
        await till.do(
          "basketSettle",
          floor.keyed(quantities, more),
          "receipt { id total { minor } rebate { minor } lines { discount { minor } } }",
        )
      ).receipt;
    },
    async refund({ id: receiptId }, quantities) {
      return (await chain.till.do("saleRefund", floor.keyed(quantities, { receiptId }), "refund { amount { minor } }"))
        .refund.amount.minor;
    },
    /** What a campaign holds in total, as money and as a count. */
    async used(id, caller = chain.admin) {
      const [{ used, usedCount }] = (
        await caller.get(`{ campaign(id: "${id}") { budgetUse { used { minor } usedCount } } }`)
      ).budgetUse;
      return [used.minor, usedCount];
    },
    /** The ledger's balances for one sale, by account. */
    async booked({ id }) {
      const balances = {};
      for (const { account, amount } of (
        await chain.admin.get(`{ postings(receiptId: "${id}", first: 200) { nodes { account amount { minor } } } }`)
      ).nodes) {
        balances[account] = (balances[account] ?? 0) + amount.minor;
      }
      return balances;
    },
    /** Moves the clock, and gives the cast tokens that are good then. */
    async travel(milliseconds) {
      chain.advance(milliseconds);
      await chain.restart();
    },
  };
  return floor;
}

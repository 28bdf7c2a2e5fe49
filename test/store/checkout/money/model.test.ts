// Random days at two tills, against a plain model of receipts, budgets, credit and the ledger.
import { randomUUID } from "node:crypto";
import fc from "fast-check";
import { expect, test } from "vitest";
import { sum } from "../../../../domain/money/shares.ts";
import { HOUR, MINUTE } from "../../../../platform/runtime/clock.ts";
import { Pos } from "../../../support/pos.ts";
import { useRetailer } from "../../../support/retailer.ts";
import { shopFloor } from "../../../support/shop-floor.ts";
import { usd } from "../../../support/shopper.ts";

const retailer = useRetailer({ scansPerMinute: 6000, tokenMinutes: 1440, visitTimeoutMinutes: 1440 });
const floor = shopFloor(retailer);

const PRICE = 1000;
const CREDIT = 1500;
/** Each gives an amount off one unit of its own product, for an hour. */
const CAMPAIGNS = [
  { funder: "STORE", off: 300, budget: 600 },
  { funder: "PARTNER", off: 450, budget: 900 },
];

class World {
  offers = [];
  holds = [];
  sales = [];
  /** The requests that succeeded, with their keys, to be sent again. */
  sent = [];
  credit = [CREDIT, CREDIT];

  static async create(tills) {
    const world = Object.assign(new World(), { tills, products: [], campaignIds: [], shoppers: [] });
    for (const { funder, off, budget } of CAMPAIGNS) {
      const barcode = await floor.product(PRICE);
      const conditions = funder === "PARTNER" ? { segments: ["LAPSED"] } : {};
      const rule = {
        amountOff: usd(off),
        validForHours: 1,
        budgets: [{ per: "TOTAL", amount: usd(budget) }],
        conditions,
      };
      world.products.push(barcode);
      world.campaignIds.push(
        await floor.campaign(barcode, rule, funder === "PARTNER" ? retailer.partner : retailer.admin),
      );
    }
    for (const _ of world.credit) {
      const shopper = await retailer.visitor();
      await retailer.sql(
        "store",
        `INSERT INTO "Credit" (id, "shopperId", at, minor, currency) VALUES ($1, $1, now(), $2, 'USD')`,
        [shopper.id, CREDIT],
      );
      world.shoppers.push(shopper);
    }
    return world;
  }

  used(product) {
    return sum(this.offers.filter((offer) => offer.product === product).map((offer) => this.holding(offer)));
  }

  holding({ state, product, share }) {
    return state === "saved" ? CAMPAIGNS[product].off : state === "redeemed" ? share.left : 0;
  }

  /** The offer that a shopper's code brings for each product: one for each unit, the oldest first. */
  priced(shopper, till, counts) {
    const isFree = (offer) =>
      offer.state === "saved" && offer.shopper === shopper && (!offer.hold?.open || offer.hold.till === till);
    const offers = counts.flatMap((count, product) =>
      this.offers.filter((offer) => offer.product === product && isFree(offer)).slice(0, count),
    );
    return { counts, offers, total: PRICE * sum(counts) - sum(offers.map(({ product }) => CAMPAIGNS[product].off)) };
  }

  spendable(shopper, till) {
    const held = sum(
      this.holds
        .filter((hold) => hold.open && hold.shopper === shopper && hold.till !== till)
        .map((hold) => hold.credit),
    );
    return Math.max(this.credit[shopper] - held, 0);
  }

  lines(counts) {
    return counts.flatMap((quantity, product) =>
      quantity > 0 ? [{ id: `line ${product}`, barcode: this.products[product], quantity }] : [],
    );
  }

  /** Sends a request, and checks that it is refused exactly when the model says so. */
  async send(till, path, body, refusal, key = randomUUID()) {
    const answer = await this.tills[till].send("POST", path, body, { key });
    expect(answer.body.code, `${path} ${JSON.stringify(answer.body)}`).toBe(refusal);
    if (!refusal) this.sent.push({ till, path, body, key, id: answer.body.id ?? answer.body.holdId });
    return refusal ? undefined : { ...answer.body, key };
  }

  /** `doubles` are offers that were used before, which the store then pays for. */
  record({ id, key }, { shopper, till, counts, offers, total, credit = 0, doubles = [] }) {
    const shares = [...offers, ...doubles].map((offer) => {
      const { funder, off } = CAMPAIGNS[offer.product];
      const share = { product: offer.product, left: off, funder: doubles.includes(offer) ? "STORE" : funder };
      if (!doubles.includes(offer)) Object.assign(offer, { state: "redeemed", share, hold: undefined });
      return share;
    });
    this.credit[shopper] -= credit;
    this.sales.push({
      id,
      key,
      shopper,
      till,
      counts,
      kept: [...counts],
      offers,
      shares,
      total,
      credit,
      creditLeft: credit,
      refunded: 0,
      day: floor.today(),
    });
  }

  async check() {
    const used = CAMPAIGNS.map((_, product) => this.used(product));
    await expect.poll(() => Promise.all(this.campaignIds.map(async (id) => (await floor.used(id))[0]))).toEqual(used);
    expect(used.every((minor, product) => minor <= CAMPAIGNS[product].budget)).toBe(true);
    expect(await Promise.all(this.shoppers.map((shopper) => floor.credit(shopper)))).toEqual(this.credit);
  }

  async checkBooks() {
    const stored = await retailer.sql(
      "store",
      'SELECT DISTINCT "receiptId" AS id FROM "ReceiptLine" WHERE gtin = ANY($1) ORDER BY 1',
      [this.products.map((barcode) => `0${barcode}`)],
    );
    expect(stored.map(({ id }) => id)).toEqual(this.sales.map(({ id }) => id).sort());
    for (const sale of this.sales) {
      const { id, total, credit, refunded, voided = false, shares, creditLeft } = sale;
      const receipt = await this.tills[0].get(`sales/${id}`);
      expect({ ...receipt, voided: receipt.voidedAt !== null }).toMatchObject({ total, credit, refunded, voided });
      const funded = (funder) => sum(shares.filter((share) => share.funder === funder).map(({ left }) => left));
      const books = { STORE: funded("STORE"), PARTNER: funded("PARTNER"), SHOPPER_CREDIT: creditLeft };
      const nothing = { STORE: 0, PARTNER: 0, SHOPPER_CREDIT: 0, DISCOUNTS: 0 };
      expect({ ...nothing, ...(await floor.booked(sale)) }).toEqual({
        ...books,
        DISCOUNTS: 0 - sum(Object.values(books)),
      });
    }
  }
}

const pick = (items, number) => items[number % items.length];

/** Each step acts on the server and on the model. One that has nothing to act on gives false. */
const STEPS = {
  async scan(world, { shopper, product }) {
    const phone = world.shoppers[shopper];
    const barcode = world.products[product];
    await phone.checkIn(retailer.stores.west);
    for (const offer of world.offers)
      if (offer.shopper === shopper && offer.state === "issued") offer.state = "expired";
    const hasRoom = world.used(product) + CAMPAIGNS[product].off <= CAMPAIGNS[product].budget;
    if (product === 0) await phone.scan(barcode);
    else
      await retailer.partner.do("campaignOfferPublish", {
        pseudonym: await phone.seenBy(retailer.partner, barcode),
        campaignId: world.campaignIds[product],
      });
    const { offers } = await phone.scan(barcode);
    expect(offers).toHaveLength(hasRoom ? 1 : 0);
    for (const { id } of offers) world.offers.push({ id, shopper, product, state: "issued" });
  },

  async save(world, { number }) {
    const offer = pick(
      world.offers.filter(({ state }) => state === "issued"),
      number,
    );
    if (!offer) return false;
    const { off, budget } = CAMPAIGNS[offer.product];
    const { offer: saved, userErrors } = await world.shoppers[offer.shopper].attempt(
      "offerAccept",
      { offerId: offer.id },
      "offer { code }",
    );
    expect(userErrors[0]?.code).toBe(world.used(offer.product) + off > budget ? "BUDGET_EXHAUSTED" : undefined);
    if (saved) Object.assign(offer, { state: "saved", code: saved.code });
  },

  async "scan and save"(world, given) {
    await STEPS.scan(world, given);
    return STEPS.save(world, { number: world.offers.filter(({ state }) => state === "issued").length - 1 });
  },

  async hold(world, { shopper, till, counts, credit }) {
    const priced = world.priced(shopper, till, counts);
    const body = { lines: world.lines(counts), shopperCode: await world.shoppers[shopper].code(), credit };
    const answer = await world.send(
      till,
      "holds",
      body,
      credit > world.spendable(shopper, till) ? "CREDIT_TOO_LOW" : undefined,
    );
    if (!answer) return;
    expect(answer.total).toBe(priced.total);
    const hold = { ...priced, id: answer.holdId, shopper, till, credit, open: true };
    for (const offer of priced.offers) offer.hold = hold;
    world.holds.push(hold);
  },

  async "settle a hold"(world, { number }) {
    const hold = pick(world.holds.slice(-2), number);
    if (!hold) return false;
    const isWhole = hold.open && hold.offers.every((offer) => offer.hold === hold);
    const refusal = isWhole && hold.credit <= world.spendable(hold.shopper, hold.till) ? undefined : "HOLD_ENDED";
    const answer = await world.send(hold.till, "sales", { holdId: hold.id }, refusal);
    if (!answer) return;
    hold.open = false;
    world.record(answer, hold);
  },

  async release(world, { number }) {
    const hold = pick(world.holds, number);
    if (!hold) return false;
    await world.tills[hold.till].expecting("DELETE", `holds/${hold.id}`);
    hold.open = false;
  },

  async settle(world, { shopper, till, counts, credit }) {
    const body = { lines: world.lines(counts), shopperCode: await world.shoppers[shopper].code(), credit };
    const answer = await world.send(
      till,
      "sales",
      body,
      credit > world.spendable(shopper, till) ? "CREDIT_TOO_LOW" : undefined,
    );
    if (answer) world.record(answer, { ...world.priced(shopper, till, counts), shopper, till, credit });
  },

  async report(world, { till, number }) {
    const offer = pick(
      world.offers.filter(({ state }) => state === "saved" || state === "redeemed"),
      number,
    );
    if (!offer) return false;
    const isDouble = offer.state === "redeemed" || (offer.hold?.open && offer.hold.till !== till);
    const counts = [0, 0].with(offer.product, 1);
    const body = { at: retailer.clock(), lines: world.lines(counts), offers: [{ code: offer.code }] };
    const answer = await world.send(till, "late-sales", body);
    expect(answer.flags).toEqual(isDouble ? ["DOUBLE_USE"] : []);
    const total = PRICE - CAMPAIGNS[offer.product].off;
    world.record(answer, {
      shopper: offer.shopper,
      till,
      counts,
      total,
      offers: isDouble ? [] : [offer],
      doubles: isDouble ? [offer] : [],
    });
  },

  async "report a settled sale as it was"(world, { number }) {
    const sale = pick(
      world.sales.filter(({ key }) => world.sent.some((sent) => sent.key === key && sent.path === "sales")),
      number,
    );
    if (!sale) return false;
    const body = {
      at: retailer.clock(),
      lines: world.lines(sale.counts),
      credit: sale.credit,
      offers: sale.offers.map(({ code }) => ({ code })),
    };
    expect((await world.tills[sale.till].post("late-sales", body, sale.key)).id).toBe(sale.id);
  },

  async retry(world, { number }) {
    const request = pick(world.sent, number);
    if (!request) return false;
    const answer = await world.tills[request.till].post(request.path, request.body, request.key);
    expect(answer.id ?? answer.holdId).toBe(request.id);
  },

  async void(world, { till, number }) {
    const sale = pick(world.sales, number);
    if (!sale) return false;
    const isRefused = !sale.voided && (sum(sale.kept) < sum(sale.counts) || sale.day < floor.today());
    if (
      !(await world.send(till, `sales/${sale.id}/void`, undefined, isRefused ? "STATE_CONFLICT" : undefined)) ||
      sale.voided
    )
      return;
    world.credit[sale.shopper] += sale.creditLeft;
    for (const share of sale.shares) share.left = 0;
    for (const offer of sale.offers) offer.state = offer.isOver ? "expired" : "saved";
    Object.assign(sale, { voided: true, kept: [0, 0], creditLeft: 0, refunded: sale.total });
  },

  /** All that is left of a line, so that the model needs no rounding. */
  async refund(world, { till, number, product }) {
    const sale = pick(
      world.sales.filter(({ counts }) => counts[product] > 0),
      number,
    );
    if (!sale) return false;
    const refusal = sale.kept[product] === 0 ? "RETURN_EXCEEDS_SALE" : undefined;
    const answer = await world.send(till, `sales/${sale.id}/refunds`, { lines: [{ id: `line ${product}` }] }, refusal);
    if (!answer) return;
    const shares = sale.shares.filter((share) => share.product === product);
    const paid = PRICE * sale.kept[product] - sum(shares.map(({ left }) => left));
    const credit = Math.min(paid, sale.creditLeft);
    expect(answer).toMatchObject({ amount: paid - credit, credit });
    for (const share of shares) share.left = 0;
    world.credit[sale.shopper] += credit;
    Object.assign(sale, {
      kept: sale.kept.with(product, 0),
      creditLeft: sale.creditLeft - credit,
      refunded: sale.refunded + paid,
    });
  },

  async expire(world) {
    if (!world.offers.some(({ state }) => state === "saved")) return false;
    retailer.advance(HOUR + MINUTE);
    for (const hold of world.holds) hold.open = false;
    for (const offer of world.offers)
      Object.assign(offer, { isOver: true, state: offer.state === "redeemed" ? "redeemed" : "expired" });
  },
};

const either = fc.nat(1);
const step = fc.noBias(
  fc.record({
    name: fc.constantFrom(...Object.keys(STEPS), "scan and save", "scan and save", "settle", "settle a hold"),
    shopper: either,
    till: either,
    product: either,
    counts: fc.constantFrom([1, 0], [0, 1], [1, 1], [2, 1], [1, 2]),
    credit: fc.constantFrom(0, 0, 400, 550),
    number: fc.nat(50),
  }),
);

test("random sequences of scan, save, hold, settle, report, retry, void, refund and expiry agree with the model", {
  timeout: 600_000,
}, async () => {
  const taken = new Set();
  let started = retailer.clock();
  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 25, maxLength: 35 }), async (steps) => {
      // The cast's tokens last 12 hours, and a sequence moves the clock on by hours.
      if (retailer.clock() - started > 5 * HOUR) started = await floor.travel(0).then(retailer.clock);
      const tills = [
        new Pos(await retailer.newTill(retailer.stores.west)),
        new Pos(await retailer.newTill(retailer.stores.west)),
      ];
      const world = await World.create(tills);
      for (const given of steps) {
        if ((await STEPS[given.name](world, given)) !== false) taken.add(given.name);
        await world.check();
      }
      await world.checkBooks();
    }),
    { numRuns: Number(process.env.MODEL_RUNS ?? 12), endOnFailure: true },
  );
  expect([...taken].sort()).toEqual(Object.keys(STEPS).sort());
});

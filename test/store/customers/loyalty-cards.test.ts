import { beforeAll, expect, test } from "vitest";
import { fileOf, run } from "../../support/command.ts";
import { Pos } from "../../support/pos.ts";
import { useRetailer } from "../../support/retailer.ts";
import { shopFloor } from "../../support/shop-floor.ts";
import { usd } from "../../support/shopper.ts";

const retailer = useRetailer();
const floor = shopFloor(retailer);
const LINES = [{ sku: "ANY", amount: 1000 }];
let pos;
beforeAll(() => {
  pos = new Pos(retailer.till);
});
const isKnown = async (cardNumber) => (await pos.quote(LINES, { cardNumber })).shopperKnown;
const cli = (...args) => run(args, { env: { AISLEWISE_URL: retailer.url, AISLEWISE_TOKEN: retailer.tokens.admin } });

test("a card brings its shopper's offers, and neither spends nor shows their credit", async () => {
  const { barcode, shopper } = await floor.saved(1000, { amountOff: usd(300) });
  await floor.giveCredit(shopper, 500);
  await retailer.admin.do("loyaltyCardSave", { number: "6340 0412-77", shopperId: shopper.id });
  const basket = { cardNumber: "6340041277", lines: [{ barcode }] };

  expect(await pos.post("quotes", basket)).toMatchObject({ total: 700, shopperKnown: true, creditAvailable: null });
  for (const path of ["quotes", "holds", "sales"])
    expect(await pos.refusal(path, { ...basket, credit: 100 })).toBe("INVALID_INPUT");
  const { holdId } = await pos.post("holds", basket);
  expect(await pos.refusal("sales", { holdId, credit: 100 })).toBe("INVALID_INPUT");
  expect((await pos.post("sales", { holdId })).total).toBe(700);
  const late = await pos.post("late-sales", { ...basket, at: retailer.clock(), credit: 100 });
  expect([late.credit, late.flags, await floor.credit(shopper)]).toEqual([0, ["OVERRUN"], 500]);
});

test("an unknown or blocked card names nobody, and the sale goes on", async () => {
  const shopper = await retailer.visitor();
  const other = await retailer.visitor();
  await retailer.admin.do("loyaltyCardSave", { number: "lost-1", shopperId: shopper.id });
  expect(await retailer.admin.refusal("loyaltyCardSave", { number: "LOST1", shopperId: other.id })).toBe(
    "STATE_CONFLICT",
  );
  expect(await retailer.admin.refusal("loyaltyCardSave", { number: "nobody's", blocked: true })).toBe("NOT_FOUND");
  expect(await retailer.admin.refusal("loyaltyCardSave", { number: "```", shopperId: other.id })).toBe("INVALID_INPUT");
  await retailer.admin.do("loyaltyCardSave", { number: "LOST1", blocked: true });
  for (const cardNumber of ["LOST1", "nobody's"])
    expect(await pos.sell(LINES, { cardNumber })).toMatchObject({ total: 1000, shopperKnown: false });
});

test("imported cards follow their customer to an account with their purchases, export as they came, and go with an erasure", async () => {
  const file = await fileOf("Card number;Customer number;Status\n0042 1111;C-7;active\n00422222;C-7;lost\n");
  await cli("import", "cards", file);
  expect([await isKnown("00421111"), await isKnown("00422222"), await isKnown("C-7")]).toEqual([true, false, false]);
  const sale = await pos.sell(LINES, { cardNumber: "00421111" });

  const shopper = await retailer.visitor();
  await retailer.admin.do("customerLink", { customerNumber: "C-7", shopperId: shopper.id });
  await pos.hold(LINES, { cardNumber: "00421111" });
  expect((await shopper.get("{ myPurchases { nodes { id } } }")).nodes).toEqual([{ id: sale.id }]);
  const exported = (await cli("export", "cards")).stdout;
  expect(exported).toContain("00421111,C-7,active\r\n00422222,C-7,blocked");
  expect(JSON.parse((await cli("import", "cards", await fileOf(exported), "--json")).stdout)).toMatchObject({
    created: 0,
    updated: 0,
  });

  expect(JSON.parse((await shopper.do("dataExport", undefined, "json")).json).store.cards).toHaveLength(2);
  await shopper.do("dataErase", { confirmation: "ERASE" });
  const left = await retailer.dump("store");
  expect([await isKnown("00421111"), left.includes("00421111"), left.includes(shopper.id)]).toEqual([
    false,
    false,
    false,
  ]);
});

test("a card that was linked to an account stays with it through an import, until it is removed", async () => {
  const shopper = await retailer.visitor();
  const other = await retailer.visitor();
  const cardsOf = async ({ id }) =>
    (await retailer.admin.get(`{ loyaltyCards(shopperId: "${id}") { nodes { number blocked } } }`)).nodes;
  await retailer.admin.do("loyaltyCardSave", { number: "0012345", shopperId: shopper.id });
  await retailer.admin.do("loyaltyCardsImport", { rows: [{ number: "0012345", customer: "C-8", blocked: true }] });
  expect(await cardsOf(shopper)).toEqual([{ number: "0012345", blocked: true }]);

  await retailer.admin.do("loyaltyCardRemove", { number: "001 2345" });
  expect(await retailer.admin.refusal("loyaltyCardRemove", { number: "0012345" })).toBe("NOT_FOUND");
  await retailer.admin.do("loyaltyCardSave", { number: "0012345", shopperId: other.id });
  expect([await cardsOf(shopper), await cardsOf(other)]).toEqual([[], [{ number: "0012345", blocked: false }]]);
});

test("a customer number is the card of a customer who has no other, until it is blocked", async () => {
  const { barcode, shopper } = await floor.saved(1000, { amountOff: usd(300) });
  await retailer.admin.do("customersImport", { rows: [{ number: "99001" }] });
  await retailer.admin.do("customerLink", { customerNumber: "99001", shopperId: shopper.id });
  expect((await pos.quote([{ barcode }], { cardNumber: "99001" })).total).toBe(700);
  await retailer.admin.do("loyaltyCardSave", { number: "99001", blocked: true });
  expect(await isKnown("99001")).toBe(false);
});

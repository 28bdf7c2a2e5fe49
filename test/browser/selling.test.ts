import { expect, test } from "vitest";
import { MINUTE } from "../../platform/runtime/clock.ts";
import { useChain } from "../support/chain.ts";
import { Pos } from "../support/pos.ts";
import { shopFloor } from "../support/shop-floor.ts";
import { usd } from "../support/shopper.ts";
import { expectAccessible, fill, follow, PHONE, press, sees, signIn, submit, useBrowser } from "./browser.ts";

const chain = useChain();
const floor = shopFloor(chain);
const open = useBrowser();
const at = (path, options) => open(new URL(path, chain.url), options);

async function openTill() {
  const page = await at("/till");
  await press(page, "Continue as Till 1");
  await sees(page, "Ready for the next customer");
  const scanner = page.getByLabel("Scan a product");
  return Object.assign(page, {
    async scan(...codes) {
      for (const code of codes) await scanner.pressSequentially(`${code}\n`);
    },
    toPay: (amount) => sees(page.getByRole("region", { name: "Totals" }).getByRole("heading"), amount),
    rows: () => page.getByRole("region", { name: "Basket" }).locator("tbody tr").count(),
  });
}
const lastSale = async () => (await new Pos(chain.till).get("sales")).sales[0];

test("an unknown item stays through further scans and a reload, until the cashier types its price", async () => {
  const [tea, till] = [await floor.product(500, { name: "Tea" }), await openTill()];
  await till.scan("036000291452", tea, "nonsense", `2*${tea}`);
  await till.toPay("$15.00");
  await till.reload();
  await sees(till, "Type a price for 2 lines");
  await till.toPay("$15.00");
  expect([await till.rows(), await till.getByRole("button", { name: "Take payment" }).count()]).toEqual([4, 0]);
  await expectAccessible(till);

  await press(till, "Remove nonsense");
  await submit(till, "Type a price for 036000291452", { "Price for one (USD)": "1,000" }, "Save");
  await sees(till, "1,000 is not a price in USD");
  await fill(till, { "Price for one (USD)": "3,49", "Name on the receipt": "<b>Tissues</b>" });
  await press(till, "Save");
  await till.toPay("$18.49");
  await press(till, "Take payment");
  await press(till, "Payment received");
  await sees(till, "Sold for $18.49");
  expect((await lastSale()).lines.map(({ name, total }) => [name, total])).toEqual([
    ["<b>Tissues</b>", 349],
    ["Tea", 500],
    ["Tea", 1000],
  ]);
});

test("a basket survives an outage while it is scanned, and a payment one that outlasts its hold", async () => {
  const { barcode, shopperCode } = await floor.saved(1000, { amountOff: usd(300) });
  const till = await openTill();
  await till.scan(barcode, shopperCode);
  await till.toPay("$7.00");
  await till.context().setOffline(true);
  await till.scan(barcode);
  await sees(till, "The basket is kept");
  expect([await till.rows(), await till.getByRole("button", { name: "Take payment" }).count()]).toEqual([2, 0]);
  await till.context().setOffline(false);
  await till.toPay("$17.00");

  await press(till, "Take payment");
  await sees(till, "Take $17.00");
  await till.scan(barcode);
  await sees(till, "leaves out 1 line");
  await till.context().setOffline(true);
  await press(till, "Payment received");
  await sees(till, "We could not reach the server");
  chain.advance(6 * MINUTE);
  await till.context().setOffline(false);
  await till.reload();
  await sees(till, "You have taken $17.00");
  await press(till, "Record the sale");
  await till.toPay("$10.00");
  expect([await lastSale(), await till.rows()]).toMatchObject([{ total: 1700, flags: [] }, 1]);
});

test("a cashier finds and weighs produce, overrides a price, takes credit, prints the receipt, and refunds by weight", async () => {
  const { barcode, shopper, shopperCode } = await floor.saved(
    2000,
    { title: "$15 a kilogram", fixedPrice: usd(1500) },
    { name: "Cheddar" },
  );
  await floor.giveCredit(shopper, 500);
  await chain.admin.do("productsImport", { rows: [{ sku: "4011", name: "Bananas", price: usd(200) }] });
  const till = await openTill();
  await press(till, "Find a product");
  await till.keyboard.type("banan");
  await sees(till, "$2.00");
  await expectAccessible(till);
  await press(till, /^Bananas/);
  await press(till, "Change Bananas");
  await till.getByLabel("Counted in").selectOption("Kilograms");
  await fill(till, { Quantity: "1,5", "Price for a kilogram (USD)": "1" });
  await press(till, "Save");
  await till.scan(`3.0*${barcode}`, shopperCode);
  await till.toPay("$46.50");
  await till.getByLabel("Use $5.00 of the shopper's credit").check();
  await press(till, "Take payment");
  await sees(till, "Take $41.50");
  await press(till, "Payment received");
  await sees(till, "Sold for $46.50");

  await follow(till, "Returns");
  await till.getByLabel("Scan a receipt").pressSequentially(`${(await lastSale()).reference}\n`);
  await till
    .getByRole("region", { name: /^Sales with the number/ })
    .getByRole("link")
    .first()
    .click();
  await submit(till, "Return Cheddar", { "Quantity (kg)": "1" }, "Take it back");
  await sees(till, "Pay back $10.00 in all. $5.00 has gone back to the shopper's credit.");
  await expectAccessible(till);
  await till.emulateMedia({ media: "print" });
  const printed = await till.locator("body").innerText();
  expect(printed).toMatch(/3 kg × Cheddar\s+\$60.00\s+\$15 a kilogram\s+-\$15.00/);
  expect(printed).not.toMatch(/Sign out|Pay back|What was bought/);
});

test("the console links a card, bans a category and recalls a campaign, and the till and the phone show each", async () => {
  const { barcode, shopper } = await floor.saved(
    1000,
    { title: "Mistyped", percentOff: 90 },
    { category: "Kiosk > Tobacco" },
  );
  const { email } = await shopper.get("{ viewer { email } }");
  const office = await at("/console/shoppers");
  await press(office, "Continue as Dana");
  await fill(office, { "The shopper's e-mail address": email });
  await press(office, "Find");
  await fill(office, { "Card number": "6340 1234" });
  await press(office, "Link the card");
  await sees(office, "63401234");
  await expectAccessible(office);

  const till = await openTill();
  await till.scan(barcode);
  await submit(till, "Loyalty card", { "Scan or type the card's number": "63401234" }, "Use this card");
  await till.toPay("$1.00");

  await follow(office, "Catalogue");
  await press(office, "Never discounted");
  await office.getByLabel("A category, with all below it").selectOption("Kiosk › Tobacco");
  await press(office, "Mark as never discounted");
  await sees(office, "Allow discounts");
  await expectAccessible(office);
  await till.reload();
  await till.toPay("$10.00");

  await office.goto(new URL("/console/campaigns", chain.url).href);
  await submit(office, "Recall Mistyped", { Reason: "It should have said 9%." }, "Recall");
  await sees(office, "Recalled: It should have said 9%.");
  const phone = await at("/shop/saved", PHONE);
  await signIn(phone, "shop", shopper);
  await sees(phone, "“Mistyped” was withdrawn: It should have said 9%.");
});

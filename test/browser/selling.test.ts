import { expect, test } from "vitest";
import { MINUTE } from "../../platform/runtime/clock.ts";
import { Pos } from "../support/pos.ts";
import { useRetailer } from "../support/retailer.ts";
import { shopFloor } from "../support/shop-floor.ts";
import { usd } from "../support/shopper.ts";
import { expectAccessible, fill, follow, PHONE, press, sees, signIn, submit, useBrowser } from "./browser.ts";

const retailer = useRetailer();
const floor = shopFloor(retailer);
const open = useBrowser();
const at = (path, options) => open(new URL(path, retailer.url), options);

async function openTill() {
  const page = await at("/till");
  await press(page, "Continue as Till 1");
  await sees(page, "Ready for the next customer");
  const scanner = page.getByLabel("Scan a product");
  return Object.assign(page, {
    async scan(...codes) {
      for (const code of codes) await scanner.pressSequentially(`${code}\n`);
    },
    /** Types a code as fast as a scanner does, into whatever has the focus. */
    async beep(code) {
      const devtools = await page.context().newCDPSession(page);
      const timestamp = Date.now() / 1000;
      for (const key of [...code, "Enter"]) {
        const text = key === "Enter" ? "\r" : key;
        await devtools.send("Input.dispatchKeyEvent", { type: "keyDown", key, text, timestamp });
      }
    },
    /** Lets the next such operation reach the server. The page gets the response only if `answer` passes it on. */
    intercept: (operation, answer) =>
      page.route("**/graphql", async (route) => {
        if (route.request().postDataJSON()?.operationName !== operation || !answer) return route.fallback();
        const once = answer;
        const response = await route.fetch();
        answer = undefined;
        await once(() => route.fulfill({ response }), route);
      }),
    toPay: (amount) => sees(page.getByRole("region", { name: "Totals" }).getByRole("heading"), amount),
    rows: () => page.getByRole("region", { name: "Basket" }).locator("tbody tr").count(),
  });
}
const lastSale = async () => (await new Pos(retailer.till).get("sales")).sales[0];

test("an unknown item stays through further scans and a reload, until the cashier types its price", async () => {
  const tea = await floor.product(500, { name: "Tea" });
  const till = await openTill();
  await till.scan("036000291452", tea, "nonsense", `2*${tea}`);
  await till.toPay("$15.00");
  await till.reload();
  await sees(till, "Enter a price for 2 lines");
  await till.toPay("$15.00");
  expect([await till.rows(), await till.getByRole("button", { name: "Take payment" }).count()]).toEqual([4, 0]);
  await expectAccessible(till);

  await press(till, "Remove nonsense");
  await submit(till, "Enter a price for 036000291452", { "Price per piece (USD)": "1,000" }, "Save");
  await sees(till, "1,000 is not a price in USD");
  await fill(till, { "Price per piece (USD)": "3,49", "Name on the receipt": "<b>Tissues</b>" });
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
  retailer.advance(6 * MINUTE);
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
  await retailer.admin.do("productsImport", { rows: [{ sku: "4011", name: "Bananas", price: usd(200) }] });
  const till = await openTill();
  await press(till, "Find a product");
  await till.keyboard.type("banan");
  await sees(till, "$2.00");
  await expectAccessible(till);
  await press(till, /^Bananas/);
  await press(till, "Change Bananas");
  await till.getByLabel("Unit", { exact: true }).selectOption("Kilograms");
  await fill(till, { Quantity: "1,5", "Price per kilogram (USD)": "1" });
  await press(till, "Save");
  await till.scan(`3.0*${barcode}`, shopperCode);
  await till.toPay("$46.50");
  await till.getByLabel("Use $5.00 of the shopper's credit").check();
  await press(till, "Take payment");
  await sees(till, "Take $41.50");
  await till.toPay("$41.50");
  await press(till, "Payment received");
  await sees(till, "Sold for $46.50");

  await follow(till, "Returns");
  await till.getByLabel("Scan a receipt").pressSequentially(`${(await lastSale()).reference}\n`);
  await till
    .getByRole("region", { name: /^Sales with the number/ })
    .getByRole("link")
    .first()
    .click();
  await submit(till, "Return Cheddar", { "Quantity (kg)": "1" }, "Confirm return");
  await sees(till, "Refund $10.00. $5.00 has gone back to the shopper's credit.");
  await expectAccessible(till);
  await till.emulateMedia({ media: "print" });
  const printed = await till.locator("body").innerText();
  expect(printed).toMatch(/3 kg × Cheddar\s+\$60.00\s+\$15 a kilogram\s+-\$15.00/);
  expect(printed).not.toMatch(/Sign out|Refund \$|Items sold/);
});

test("a basket that changes while it is being held is not paid for as it was", async () => {
  const tea = await floor.product(500);
  const jam = await floor.product(300, { name: "Jam" });
  const till = await openTill();
  await till.scan(tea, tea, jam);
  await till.toPay("$13.00");
  let answer;
  const answered = new Promise((resolve) => (answer = resolve));
  await till.intercept("BasketHold", (pass) => answered.then(pass));
  await press(till, "Take payment");
  await till.getByRole("button", { name: "Remove Jam" }).dblclick();
  await till.toPay("$10.00");
  await Promise.all([till.waitForRequest((request) => request.postData()?.includes("HoldRelease")), answer()]);
  await press(till, "Take payment");
  await press(till, "Payment received");
  await sees(till, "Sold for $10.00");
});

test("credit that is unticked while the basket is being held is not spent", async () => {
  const tea = await floor.product(500);
  const shopper = await retailer.visitor();
  const till = await openTill();
  await floor.giveCredit(shopper, 200);
  await till.scan(tea, await shopper.code());
  const box = till.getByLabel("Use $2.00");
  await box.check();
  await till.intercept("BasketHold", (pass) => box.uncheck().then(pass));
  await Promise.all([
    till.waitForRequest((request) => request.postData()?.includes("HoldRelease")),
    press(till, "Take payment"),
  ]);
  await press(till, "Take payment");
  await sees(till, "Take $5.00");
});

test("a scan reaches the basket from a dialog, from another field and from a receipt", async () => {
  const tea = await floor.product(500);
  const till = await openTill();
  await till.scan("036000291452");
  await press(till, "Enter a price for 036000291452");
  await till.getByLabel("Price per piece").fill("2");
  await till.beep(tea);
  await till.keyboard.press("Enter");
  await till.toPay("$7.00");
  await press(till, "Take payment");
  await press(till, "Payment received");
  await sees(till, "Sold for $7.00");
  await till.scan((await lastSale()).id);
  await till.getByRole("button", { name: "Print" }).focus();
  await till.beep(tea);
  await till.toPay("$5.00");

  await press(till, "Take payment");
  await till.getByLabel("Card terminal reference").fill("T-1");
  await till.beep(tea);
  await sees(till, "leaves out 1 line");
  expect(await till.getByLabel("Card terminal reference").inputValue()).toBe("T-1");
});

test("a SKU that looks like a code is sold, an unknown one waits, and a number that could be misread is refused", async () => {
  const tea = await floor.product(500);
  const skus = ["ORGANICBANANASLARGE1", "UNSALTEDBUTTER250GX2"];
  await retailer.admin.do("productsImport", { rows: skus.map((sku) => ({ sku, name: sku, price: usd(100) })) });
  const till = await openTill();
  const { barcode, shopperCode } = await floor.saved(1000, { amountOff: usd(300) });
  await till.scan(skus[0]);
  await till.toPay("$1.00");
  await till.scan(shopperCode, barcode, ...skus, "NOSUCHTHINGANYWHERE1", `0.0*${tea}`);
  await sees(till, "Enter a price for 2 lines");
  await till.toPay("$10.00");
  await till.scan("U".padEnd(20, "0"));
  await sees(till.getByRole("alert"), /shopper/);
  expect(await till.rows()).toBe(6);

  await press(till, "Enter a price for NOSUCHTHINGANYWHERE1");
  await till.getByLabel("Unit", { exact: true }).selectOption("Grams");
  await fill(till, { Quantity: "1,500", "Price per kilogram (USD)": "1.000" });
  await press(till, "Save");
  await sees(till, "Type grams without a thousands separator");
  await fill(till, { Quantity: "1500" });
  await press(till, "Save");
  await sees(till, "1.000 is not a price");
});

test("a code that is shown during payment counts after going back, and never for the next shopper", async () => {
  const { barcode, shopperCode } = await floor.saved(1000, { amountOff: usd(300) });
  const till = await openTill();
  async function showCodeLate() {
    await till.scan(barcode);
    await press(till, "Take payment");
    await sees(till, "Take $10.00");
    await till.scan(shopperCode);
    await sees(till, "Go back to use it");
  }
  await showCodeLate();
  await press(till, "Payment received");
  await sees(till, "Enter a price for 1 line");
  await press(till, `Remove ${shopperCode}`);
  await showCodeLate();
  await press(till, "Back to the basket");
  await till.toPay("$7.00");
});

test.each([
  ["offerCodes", "was withdrawn"],
  ["shopperCode", "The total was $7.00 a moment ago"],
])("a recall after the quote shows the new total, with %s", async (shown, notice) => {
  const saved = await floor.saved(1000, { amountOff: usd(300) });
  const till = await openTill();
  await till.scan(saved.barcode, String(saved[shown]));
  await till.toPay("$7.00");
  await retailer.admin.do("campaignRecall", { campaignId: saved.campaignId, reason: "A mistake." });
  await press(till, "Take payment");
  await till.toPay("$10.00");
  await sees(till, notice);
});

test("a sale and a refund whose answers never come are each recorded once, and the refund is shown until it is paid", async () => {
  const tea = await floor.product(500, { name: "Green tea" });
  const till = await openTill();
  const earlier = await new Pos(retailer.till).sell([{ sku: "ANY", amount: 1 }]);
  await till.scan(`3*${tea}`);
  await press(till, "Take payment");
  await till.intercept("BasketSettle", () => undefined);
  await press(till, "Payment received");
  await till.getByText("We could not reach the server").waitFor();
  await press(till, "Record the sale");
  await follow(till, "Open the last receipt");

  await till.intercept("SaleRefund", (_, route) => route.abort());
  await press(till, "Return Green tea");
  await press(till, "Confirm return");
  await sees(till, "may not be recorded");
  await till.reload();
  await sees(till, "may not be recorded");
  expect(await till.getByRole("button", { name: "Return Green tea" }).count()).toBe(0);
  await press(till, "Send it again");
  await sees(till, "Refund $5.00.");
  await till.reload();
  await follow(till, "Sale");
  await follow(till, /^A return is not finished/);
  await press(till, "Done");

  let answer;
  const answered = new Promise((resolve) => (answer = resolve));
  await till.intercept("SaleRefund", (pass) => answered.then(pass));
  await press(till, "Return Green tea");
  await press(till, "Confirm return");
  await till.keyboard.press("Escape");
  await press(till, "Return Green tea");
  await press(till, "Confirm return");
  await sees(till, "still being recorded");
  answer();
  await sees(till, "Refund $5.00.");
  const [sale, before] = (await new Pos(retailer.till).get("sales")).sales;
  expect([sale.refunded, sale.reference, before.id]).toEqual([1000, expect.stringMatching(/^[\d-]{17}$/), earlier.id]);
});

test("the campaign form drops nothing that was typed, and shows a misspelt name at its field", async () => {
  const office = await at("/console/campaigns/new");
  await press(office, "Continue as Dana");
  await office.getByLabel("Benefit type").selectOption("Amount off");
  await fill(office, { Title: "Careful", Amount: "1", "Included products": "Lumora" });
  const products = office.getByLabel("Included products").first();
  await expect.poll(() => products.evaluate((field) => field.validationMessage)).toMatch(/^Choose/);
  await office.getByLabel("Store of the scan").selectOption({ index: 0 });
  await office.getByText("Target shoppers").click();
  await fill(office, { "Included products": "", "Included brands": "Lumra", "Count purchases of brands": "Lumora" });
  await press(office, "Create");
  await sees(office.locator(".field"), "Give a minimum or a maximum");
  await fill(office, { "Count purchases of brands": "" });
  await press(office, "Create");
  await sees(office.locator(".field"), /lumra.*lumora/);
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
  await fill(office, { "Shopper's e-mail address": email });
  await press(office, "Find");
  await fill(office, { "Card number": "6340 1234" });
  await press(office, "Link the card");
  await sees(office, "63401234");
  await expectAccessible(office);

  const till = await openTill();
  await till.scan(barcode);
  await submit(till, "Loyalty card", { "Scan or type the card number": "63401234" }, "Use this card");
  await till.toPay("$1.00");

  await follow(office, "Catalogue");
  await press(office, "Never discounted");
  await office.getByLabel("Category (including subcategories)").selectOption("Kiosk › Tobacco");
  await press(office, "Mark as never discounted");
  await sees(office, "Allow discounts");
  await expectAccessible(office);
  await till.reload();
  await till.toPay("$10.00");

  await office.goto(new URL("/console/campaigns", retailer.url).href);
  await submit(office, "Recall Mistyped", { Reason: "It should have said 9%." }, "Recall");
  await sees(office, "Recalled: It should have said 9%.");
  const phone = await at("/shop/saved", PHONE);
  await signIn(phone, "shop", shopper);
  await sees(phone, "“Mistyped” was withdrawn: It should have said 9%.");
});

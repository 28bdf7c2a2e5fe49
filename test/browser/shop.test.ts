import { expect, onTestFinished, test } from "vitest";
import { MINUTE } from "../../platform/runtime/clock.ts";
import { wiretap } from "../support/ports.ts";
import { useRetailer } from "../support/retailer.ts";
import { publish, usd } from "../support/shopper.ts";
import { expectAccessible, fill, follow, PHONE, press, sees, signIn, useBrowser } from "./browser.ts";

const retailer = useRetailer();
const open = useBrowser(() => ["--use-fake-device-for-media-stream", "--use-fake-ui-for-media-stream=deny"]);

async function phoneOf(shopper, path, { origin = retailer.url, ...options } = {}) {
  const page = await open(new URL(`/shop${path}`, origin), { ...PHONE, ...options });
  await signIn(page, "shop", shopper);
  return page;
}

async function tapped() {
  const tap = await wiretap(retailer.ports.gateway);
  onTestFinished(() => tap.stop());
  return tap;
}

test("an offer that is published while the connection is cut shows once after it is back", async () => {
  const shopper = await retailer.visitor();
  const tap = await tapped();
  const pseudonym = await shopper.seenBy(retailer.partner, retailer.products.plainTv);
  const page = await phoneOf(shopper, `/product/${retailer.products.plainTv}`, { origin: tap.origin });
  const offer = (title) => publish(retailer.partner, pseudonym, { title, percentOff: 5 });
  await offer("Before");
  await sees(page, "Before");

  tap.blocked = true;
  tap.cut();
  await sees(page, "Reconnecting");
  await offer("During");
  expect(await page.getByText("During").count()).toBe(0);
  tap.blocked = false;
  await sees(page, "During");
  await offer("After");
  await sees(page, "After");

  expect(await page.getByRole("article").getByRole("heading").allInnerTexts()).toEqual(["Before", "During", "After"]);
  expect(await page.getByText("Reconnecting").count()).toBe(0);
});

/**
 * Delays the response to every later refresh of the visit. Returns a list that gains a function for each refresh.
 * Calling the function delivers that response to the page.
 */
async function holdRefreshes(page) {
  const held = [];
  await page.route("**/graphql", async (route) => {
    if (route.request().postDataJSON().operationName !== "CurrentVisit") return route.continue();
    const response = await route.fetch();
    held.push(() => route.fulfill({ response }));
  });
  return held;
}

test("an offer stays on the phone when a slow refresh, read before it was published, arrives after it", async () => {
  const shopper = await retailer.visitor();
  const page = await phoneOf(shopper, "/scan");
  let received = "";
  page.on("websocket", (socket) => socket.on("framereceived", ({ payload }) => (received += payload)));
  await page.reload();
  await fill(page, { "Or type the barcode number": retailer.products.plainTv });
  const held = await holdRefreshes(page);
  const intents = await retailer.partner.intents();
  await press(page, "Look up");
  await expect.poll(() => held.length).toBe(1);
  await publish(retailer.partner, (await intents.next()).pseudonym, { title: "Just in time", percentOff: 5 });
  await expect.poll(() => received).toContain("Just in time");

  await held[0]();
  await follow(page, "Store");
  await sees(page, "Products you scanned");
  expect(await page.getByRole("article", { name: "Just in time" }).count()).toBe(1);
});

test("an offer stays saved when a slow refresh, read before it was saved, arrives after that", async () => {
  const shopper = await retailer.visitor();
  const pseudonym = await shopper.seenBy(retailer.partner, retailer.products.plainTv);
  await publish(retailer.partner, pseudonym, { title: "Worth saving", percentOff: 5 });
  const page = await phoneOf(shopper, "/scan");
  await fill(page, { "Or type the barcode number": retailer.products.printer });
  const held = await holdRefreshes(page);
  await press(page, "Look up");
  await expect.poll(() => held.length).toBe(1);
  await follow(page, "Store");
  await press(page, "Save offer");
  await sees(page, "Show at the till");

  await held[0]();
  await sees(page.locator(".lines"), "InkWell 300 Printer");
  expect(await page.getByRole("article", { name: "Worth saving" }).innerText()).toContain("Saved");
});

async function scanWithHeldRefresh(page) {
  const held = await holdRefreshes(page);
  await follow(page, "Scan");
  await fill(page, { "Or type the barcode number": retailer.products.printer });
  await press(page, "Look up");
  await expect.poll(() => held.length).toBeGreaterThan(0);
  return held;
}

test("a request for help stays cancelled when a slow refresh, read before that, arrives", async () => {
  await retailer.staff.do("dutySet", { onDuty: true });
  onTestFinished(() => retailer.staff.do("dutySet", { onDuty: false }));
  const page = await phoneOf(await retailer.visitor(), `/product/${retailer.products.plainTv}`);
  await press(page, "Ask for help");
  await sees(page, "I no longer need help");
  const held = await scanWithHeldRefresh(page);
  await follow(page, "Store");
  await press(page, "I no longer need help");
  const help = page.getByRole("region", { name: "Help" });
  await help.waitFor({ state: "detached" });

  for (const arrive of held) await arrive();
  await sees(page.locator(".lines"), "InkWell 300 Printer");
  expect(await help.count()).toBe(0);
});

test("a rating stays, and no waiting time returns, when a refresh from before the help arrives", async () => {
  await retailer.staff.do("dutySet", { onDuty: true });
  onTestFinished(() => retailer.staff.do("dutySet", { onDuty: false }));
  const shopper = await retailer.visitor();
  const page = await phoneOf(shopper, `/product/${retailer.products.plainTv}`);
  await press(page, "Ask for help");
  await sees(page, "Expect help");
  const held = await scanWithHeldRefresh(page);
  const [{ id: requestId }] = (await shopper.get("{ currentVisit { adviceRequests { id } } }")).adviceRequests;
  for (const step of ["adviceAccept", "adviceArrive", "adviceComplete"]) await retailer.staff.do(step, { requestId });
  await follow(page, "Store");
  await press(page, "4 stars");
  await sees(page, "Thank you for your rating");

  for (const arrive of held) await arrive();
  await sees(page.locator(".lines"), "InkWell 300 Printer");
  const help = await page.getByRole("region", { name: "Help" }).innerText();
  expect([help.includes("Thank you for your rating"), help.includes("Expect help")]).toEqual([true, false]);
});

test("a refresh that fails is tried again, and the phone says that it is reconnecting", async () => {
  const page = await phoneOf(await retailer.visitor(), "/");
  await sees(page, "You are in");
  await page.route("**/graphql", (route) =>
    route.request().postDataJSON().operationName === "CurrentVisit" ? route.abort() : route.continue(),
  );
  await press(page, "End my visit");
  await sees(page, "Reconnecting");
  await page.unrouteAll();
  await sees(page, "Choose a store");
  expect(await page.getByText("Reconnecting").count()).toBe(0);
});

test("a refresh that arrives after a later one is ignored", async () => {
  const page = await phoneOf(await retailer.visitor(), "/scan");
  await sees(page, "Or type the barcode number");
  const held = await holdRefreshes(page);
  for (const [at, barcode] of [retailer.products.printer, retailer.products.plainTv].entries()) {
    await follow(page, "Scan");
    await fill(page, { "Or type the barcode number": barcode });
    await press(page, "Look up");
    await expect.poll(() => held.length).toBe(at + 1);
  }
  await follow(page, "Store");
  await held[1]();
  await sees(page.locator(".lines"), "4K TV");

  const arrived = page.waitForEvent("requestfinished");
  await held[0]();
  await arrived;
  await follow(page, "Saved");
  await sees(page, "Each offer can be used once.");
  await follow(page, "Store");
  await sees(page.locator(".lines"), "InkWell 300 Printer");
  expect(await page.locator(".lines").innerText()).toContain("4K TV");
});

test("markup in a product's name and an offer's title is shown as text", async () => {
  const name = '<img src=x onerror="alert(1)"> TV';
  const title = "<script>alert(2)</script><b>Half</b> off";
  await retailer.admin.do("productSave", { barcode: "96385074", name, brand: "Lumora", price: usd(100) });
  const shopper = await retailer.visitor();
  await publish(retailer.partner, await shopper.seenBy(retailer.partner, "96385074"), { title, percentOff: 50 });

  const page = await phoneOf(shopper, "/product/96385074");
  expect(await page.getByRole("heading", { level: 1 }).innerText()).toBe(name);
  expect(await page.getByRole("heading", { level: 3 }).innerText()).toBe(title);
  expect(await page.locator("main :is(img, script, b)").count()).toBe(0);
});

test("a refused camera gets a helpful message, and typing a code tells a mistyped digit from an unknown product", async () => {
  const page = await phoneOf(await retailer.visitor(), "/scan");
  await sees(page, "Allow it in your browser's site settings");
  await expectAccessible(page);
  const outcomes = {
    5901234123458: "That barcode number is not valid",
    5901234123457: "We do not sell this product",
    [retailer.products.printer]: "$149.00",
  };
  for (const [code, text] of Object.entries(outcomes)) {
    await follow(page, "Scan");
    await fill(page, { "Or type the barcode number": code });
    await press(page, "Look up");
    await sees(page, text);
  }
});

test("a shopper checks in by position, and the visit ends when the phone has left", async () => {
  const page = await phoneOf(await retailer.account("SHOPPER"), "", {
    permissions: ["geolocation"],
    geolocation: { latitude: 42.3503, longitude: -71.081 },
  });
  await page.clock.install();
  await page.reload();
  await press(page, "Find the nearest store");
  await sees(page, "Good to see you in Boston.");

  await page.context().setGeolocation({ latitude: 42.4, longitude: -71.081 });
  await page.clock.fastForward(MINUTE);
  await sees(page, "Your last visit ended when you left the store.");
});

test("a shopper checks in by entrance code and by the store's Wi-Fi, and is told when the position is refused", async () => {
  const { entranceCode } = await retailer.newStore({ name: "Corner shop" });
  const page = await phoneOf(await retailer.account("SHOPPER"), "");
  await press(page, "Find the nearest store");
  await sees(page, "Your location is not available");
  for (const [code, text] of [
    ["nope", "No store has this entrance code."],
    [entranceCode.toLowerCase(), "You are in"],
  ]) {
    await fill(page, { "Or type the entrance code": code });
    await press(page, "Enter");
    await sees(page, text);
  }

  await retailer.newStore({ name: "Loopback Mall", networks: ["127.0.0.0/8"] });
  await press(page, "End my visit");
  await sees(page, "You are on the Wi-Fi of Loopback Mall");
  await press(page, "Check in here");
  await expect.poll(() => page.getByRole("heading", { level: 1 }).innerText()).toBe("Loopback Mall");
});

test("the first load is under 250 KB on the wire, and the shop can be installed", async () => {
  const tap = await tapped();
  const page = await open(new URL("/shop", tap.origin), PHONE);
  await press(page, "Continue as Alice");
  await page.getByLabel("Choose a store").selectOption({ label: "Larkspur Boston" });
  await press(page, "Check in");
  await sees(page, "10% off televisions today");

  const bytes = Buffer.concat(tap.fromTarget).length;
  console.log(`The first load took ${bytes} bytes.`);
  expect(bytes).toBeLessThan(250_000);
  const { installabilityErrors } = await (await page.context().newCDPSession(page)).send(
    "Page.getInstallabilityErrors",
  );
  // Tests run in an incognito profile, which cannot install apps.
  expect(installabilityErrors.filter(({ errorId }) => errorId !== "in-incognito")).toEqual([]);
});

test("a newcomer signs up, chooses what to share, stays signed in past a token's end, and signs out and in", async () => {
  const page = await open(new URL("/shop", retailer.url), PHONE);
  await press(page, "Create an account");
  await fill(page, { "E-mail address": "new@example.org", Password: "short" });
  await press(page, "Create account");
  await sees(page, "Password must be at least 10 characters");
  await expectAccessible(page);
  await fill(page, { Password: "long enough now" });
  await press(page, "Create account");
  await sees(page, "Tell us which store you are in");
  await expectAccessible(page);

  await follow(page, "Account");
  await fill(page.locator("form"), { "First name": "Noor" });
  await press(page, "Save");
  await sees(page, "Saved.");
  await expectAccessible(page);
  retailer.advance(16 * MINUTE);
  await follow(page, "Privacy and sharing");
  const postcode = page.getByRole("group", { name: "Offers in the store" }).getByLabel("Postcode");
  await postcode.click();
  await expect.poll(() => postcode.isChecked()).toBe(true);

  await follow(page, "Account");
  await press(page, "Sign out");
  await sees(page, "Create an account");
  await fill(page, { "E-mail address": "new@example.org", Password: "long enough now" });
  await press(page, "Sign in");
  expect(await page.getByRole("textbox", { name: "First name" }).inputValue()).toBe("Noor");
  await follow(page, "Privacy and sharing");
  expect(await postcode.isChecked()).toBe(true);
});

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { prepareZXingModule, readBarcodes } from "zxing-wasm/reader";
import { useRetailer } from "../support/retailer.ts";
import { basket } from "../support/shopper.ts";
import { expectAccessible, filmBarcode, follow, PHONE, press, sees, useBrowser } from "./browser.ts";

const retailer = useRetailer();
const open = useBrowser(async () => {
  const film = join(retailer.data, "shelf.y4m");
  await filmBarcode(film, retailer.products.rivalTv);
  return [
    "--use-fake-device-for-media-stream",
    "--use-fake-ui-for-media-stream",
    `--use-file-for-fake-video-capture=${film}`,
  ];
});

prepareZXingModule({
  overrides: { wasmBinary: readFileSync("node_modules/zxing-wasm/dist/reader/zxing_reader.wasm") },
});

/** Reads the barcode in a screenshot of an element, as a scanner would. */
async function scanScreen(picture) {
  return (await readBarcodes(await picture.screenshot()))[0]?.text;
}

test("Alice is greeted at the entrance, scans, gets Joe's advice, and takes the brand's offer to the till", async () => {
  const office = await open(new URL(`/console/stores/${retailer.stores.west}/sign`, retailer.url));
  await press(office, "Continue as Dana");
  const entrance = await scanScreen(office.getByRole("img", { name: /QR code/ }));

  const joe = await open(new URL("/staff", retailer.url), PHONE);
  await press(joe, "Continue as Joe");
  await press(joe, "Go on duty");
  await sees(joe, "Go off duty");

  const alice = await open(entrance, { ...PHONE, permissions: ["camera"] });
  await press(alice, "Continue as Alice");
  await sees(alice, "Welcome in.");
  await sees(alice.getByRole("article", { name: "10% off televisions today" }), "Because you are a frequent buyer.");
  await expectAccessible(alice);

  await follow(alice, "Scan a product");
  await sees(alice, "Veltrix Prism 55″ 4K TV");
  await sees(alice, "$749.00");
  await sees(alice, "progressive scan");

  await press(alice, "Ask for help");
  await sees(alice, "We are asking Joe");
  await sees(joe, "A shopper needs help");
  await expectAccessible(joe);
  await press(joe, "Accept");
  await sees(alice, "Joe is on the way");
  await sees(alice, "Expect help in about 1 minute");
  await sees(joe, "You are helping Alice");
  await sees(joe, "Veltrix Arcade One Console");
  await expectAccessible(joe);
  await press(joe, "I have arrived");
  await press(joe, "Complete");
  await expect.poll(() => joe.getByText("Alice").count()).toBe(0);
  await press(alice, "5 stars");
  await sees(alice, "Thank you for your rating");

  await alice.goto(new URL(`/shop/product/${retailer.products.tv}`, retailer.url).href);
  const offer = alice.getByRole("article", { name: "$100 off the Vista 55″" });
  await sees(offer, "From Lumora");
  await expectAccessible(alice);
  await press(offer, "Save offer");
  await follow(offer, "Show at the till");
  const code = await scanScreen(alice.getByRole("img", { name: /Barcode of/ }));
  await expectAccessible(alice);

  await retailer.till.do("basketSettle", basket(retailer.stores.west, retailer.products.tv, [code]));
  await follow(alice, "History");
  await sees(alice, "You saved $100.00");
  await expectAccessible(alice);

  await follow(office, "Visits");
  await office.getByRole("table").getByRole("link").click();
  for (const step of ["Checked in", "Offer viewed", "Help: completed", "Offer redeemed"]) await sees(office, step);
  await expectAccessible(office);
});

test("a newcomer to the demo sees an offer arrive with one click, and the brand's side of it", async () => {
  const home = await open(new URL("/", retailer.url), { viewport: { width: 1280, height: 900 } });
  await sees(home, "Waiting for scans");
  await press(home, /Scan Lumora Hush/);
  await sees(home, "20% off Lumora audio");
  const intent = home.getByRole("article", { name: /Scan of Lumora Hush/ });
  await sees(intent, "FREQUENT");
  expect(await intent.innerText()).not.toContain("Alice");
  await expectAccessible(home);

  await press(intent, "Make an offer");
  await press(intent, "Send");
  await sees(home.getByRole("article", { name: "A little extra, just for you" }), "From Lumora");

  await follow(home, /Dana/);
  await follow(home, "Visits");
  await sees(home, "Who is shopping");
});

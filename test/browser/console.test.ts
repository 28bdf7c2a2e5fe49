import { execFileSync } from "node:child_process";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { SetupCode } from "../../generated/operations/tools.ts";
import { ask } from "../../platform/transport/ask.ts";
import { serve, temporaryFolder } from "../support/command.ts";
import { useRetailer } from "../support/retailer.ts";
import { expectAccessible, fill, follow, PHONE, press, sees, submit, useBrowser } from "./browser.ts";

const open = useBrowser();

describe("an empty server", () => {
  const retailer = useRetailer({ demo: false });

  test("is set up from the console, up to a shopper's first offer", async () => {
    const page = await open(new URL("/", retailer.url));
    await expectAccessible(page);
    await follow(page, /Console/);
    const { setupCode } = await ask(retailer.subgraphs.identity, SetupCode, {});
    await fill(page, {
      "One-time code": setupCode,
      "Your name": "Ada",
      "E-mail address": "ada@example.org",
      Password: "a long password",
    });
    await expectAccessible(page);
    await press(page, "Create administrator");
    await follow(page, "Visits");
    await sees(page, "Nobody is checked in");

    // Yellow is the hardest colour to keep readable, and every later accessibility check runs with it.
    await follow(page, "Appearance");
    await fill(page, { "Retailer name": "Corner & Co", Colour: "#ffd400" });
    await press(page, "Save");
    await sees(page.getByRole("banner"), "Corner & Co");
    await expectAccessible(page);

    await follow(page, "Stores");
    await submit(
      page,
      "Add a store",
      { Name: "High Street", Region: "South", Postcode: "BN1", Latitude: "95", Longitude: "0" },
      "Save",
    );
    await sees(page, "Latitude must be from -90 to 90");
    await fill(page, { Latitude: "50.8" });
    await press(page, "Save");
    await sees(page.getByRole("table"), "High Street");

    await follow(page, "Catalogue");
    await submit(
      page,
      "Add a product",
      { Barcode: "96385074", Name: "Mints", Category: "Food > Sweets", "List price": "1.20" },
      "Save",
    );
    await sees(page, "Food › Sweets");
    await page.getByLabel("Prices").selectOption({ label: "High Street" });
    await submit(page, "Edit Mints", { "Price in High Street (USD)": "0.99" }, "Save");
    await sees(page, "$0.99");
    await expectAccessible(page);

    await follow(page, "Campaigns");
    await follow(page, "New campaign");
    await fill(page, { Title: "A third off", Percent: "33" });
    await page.getByLabel("Store of the scan").selectOption({ label: "High Street" });
    await press(page, "Create");
    await sees(page.getByRole("table"), "33%");
    await expectAccessible(page);

    await follow(page, "Staff and tills");
    await submit(
      page,
      "Add a staff member",
      { Name: "Sam", "E-mail address": "sam@example.org", "Initial password": "another password" },
      "Add",
    );
    await submit(page, "Add a till", { Name: "Till 1" }, "Add");
    const till = {
      tillId: await page.getByLabel("Till ID").inputValue(),
      secret: await page.getByLabel("Secret").inputValue(),
    };
    await press(page, "Close");
    expect(await retailer.anonymous.refusal("tillSignIn", till)).toBeUndefined();
    await press(page, "Disable Till 1");
    await sees(page, "Disabled");
    await expectAccessible(page);

    for (const [link, text] of [
      ["Entrance sign", "Scan for today’s offers"],
      ["Shelf labels", "$0.99"],
    ]) {
      await follow(page, "Stores");
      await expectAccessible(page);
      await follow(page, link);
      await sees(page, text);
      await expectAccessible(page);
    }

    const shopper = await retailer.account("SHOPPER", { email: "noor@example.org" });
    await follow(page, "Shoppers");
    await fill(page, { "Shopper's e-mail address": "noor@example.org" });
    await press(page, "Find");
    await fill(page, { Segment: "loyal" });
    await press(page, "Save");
    await sees(page, "Saved.");
    await expectAccessible(page);

    await shopper.checkIn((await shopper.get("{ stores { nodes { id } } }")).nodes[0].id);
    expect((await shopper.scan("96385074")).offers).toMatchObject([{ title: "A third off" }]);
    await follow(page, "Visits");
    await sees(page, "Live");
    await expectAccessible(page);
    await page.getByRole("table").getByRole("link").click();
    const [file] = await Promise.all([page.waitForEvent("download"), press(page, "Export")]);
    expect(JSON.parse(await readFile(await file.path(), "utf8")).id).toBe(shopper.visitId);

    const floor = await open(new URL("/console", retailer.url));
    await fill(floor, { "E-mail address": "sam@example.org", Password: "another password" });
    await press(floor, "Sign in");
    await sees(floor, "Your account cannot use this page");
  });
});

test("with a certificate, the demo's offers arrive over HTTPS, and GraphiQL answers as the chosen member", async () => {
  const data = await temporaryFolder();
  const cert = join(data, "cert.pem");
  const key = join(data, "key.pem");
  execFileSync(
    "openssl",
    ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=aislewise", "-out", cert, "-keyout", key],
    { stdio: "ignore" },
  );
  const { origin } = await serve(["--demo", "--data", data, "--tls-cert", cert, "--tls-key", key]);
  expect(origin).toMatch(/^https:/);

  const phone = await open(origin, { ...PHONE, ignoreHTTPSErrors: true });
  await press(phone, /Scan Lumora Vista/);
  await sees(phone, "$100 off the Vista 55″");

  const graphiql = await open(`${origin}/graphiql?as=shopper2`, { ignoreHTTPSErrors: true });
  await sees(graphiql, "No sign-in is needed.");
  await graphiql.getByText("CheckIn").click();
  await sees(graphiql, "As a shopper: check in");
  // GraphiQL notices a moment later which operation the new tab holds.
  await expect
    .poll(
      async () => {
        const result = await graphiql.getByRole("region", { name: "Result Window" }).innerText();
        if (!result.includes("userErrors")) await press(graphiql, /Execute query/);
        return result;
      },
      { interval: 500 },
    )
    .toContain("userErrors");
  await expectAccessible(graphiql);
});

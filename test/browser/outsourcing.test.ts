import { readFile } from "node:fs/promises";
import { expect, test } from "vitest";
import { useRetailer } from "../support/retailer.ts";
import { expectAccessible, fill, follow, PHONE, press, sees, signIn, submit, useBrowser } from "./browser.ts";

const retailer = useRetailer();
const open = useBrowser();
const at = (path, options) => open(new URL(path, retailer.url), options);

test("an agent takes a call through every stage, and no response to the browser holds a phone number", async () => {
  const agent = await at("/agent");
  const responses = [];
  let sent;
  agent.on("response", (response) =>
    responses.push(
      response.text().then(
        (body) => JSON.stringify(response.headers()) + body,
        () => "",
      ),
    ),
  );
  agent.on("request", (request) => request.url().endsWith("/graphql") && (sent = request.headers()));
  /** Sends a query from the page itself, as a call agent with the developer tools open could. */
  const tryFromPage = (query) =>
    agent.evaluate(
      async ([headers, query]) =>
        (await fetch("/graphql", { method: "POST", headers, body: JSON.stringify({ query }) })).text(),
      [{ authorization: sent.authorization, "aislewise-app": "agent", "content-type": "application/json" }, query],
    );

  await press(agent, "Continue as Noor");
  await press(agent, "Next customer");
  await sees(agent, "Dialler simulator");
  await sees(agent, "Last name");
  await expectAccessible(agent);
  const { id, campaign } = JSON.parse(await tryFromPage("{ currentLease { id campaign { id } } }")).data.currentLease;
  const [{ shopperId }] = await retailer.sql("privacy", `SELECT "shopperId" FROM "Lease"`);
  const { LAST_NAME, AGE_RANGE, ADDRESS, PHONE: number } = await retailer.detailsOf(shopperId);
  await sees(agent, LAST_NAME);
  expect(
    await tryFromPage(
      `mutation { leaseAdvance(input: { leaseId: "${id}", stage: "Agreed" }) { userErrors { code } } }`,
    ),
  ).toContain("STAGE_OUT_OF_ORDER");
  expect(
    await tryFromPage(`mutation { leaseTake(input: { campaignId: "${campaign.id}" }) { userErrors { code } } }`),
  ).toContain("LEASE_HELD");
  const everything = `{ leaseView(leaseId: "${id}", data: ["PERSONAL_DATA"]) { fields { value } } }`;
  expect(await tryFromPage(everything)).not.toContain(ADDRESS);

  await press(agent, /Interested”/);
  await sees(agent, AGE_RANGE);
  await press(agent, /Agreed/);
  await sees(agent, ADDRESS);
  await tryFromPage(everything);
  await expectAccessible(agent);
  await fill(agent, { "Order details": "Care plan, monthly" });
  await press(agent, "Confirm the sale");
  await sees(agent, "Next customer");
  expect(await agent.getByText(ADDRESS).count()).toBe(0);
  expect(await tryFromPage(everything)).toContain("VIEW_CLOSED");

  const received = (await Promise.all(responses)).join("\n");
  expect(received).toContain(ADDRESS);
  expect(received.replace(/[\s().-]/g, "")).not.toContain(number.replace(/\D/g, "").slice(1));

  const supervisor = await at("/agent");
  await press(supervisor, "Continue as Sam");
  await follow(supervisor, "Supervise");
  await submit(supervisor, "Override", { Reason: "Checking the delivery address." }, "Show the customer");
  await sees(supervisor, ADDRESS);

  const office = await at("/console/alerts");
  await press(office, "Continue as Dana");
  await sees(office, "Checking the delivery address.");
  await expectAccessible(office);
  await follow(office, "Larkspur Care plan");
  await press(office, "Show the orders");
  await sees(office, "Care plan, monthly");
  await expectAccessible(office);
  await follow(office, "Audit log");
  await sees(office, "Brightline Calls › Dialler");
  await expectAccessible(office);
});

test("the retailer and a partner get from a conflict to a signed agreement, a campaign and its deletion", async () => {
  const partner = await at("/partner/agreements");
  await press(partner, /Continue as Brightline/);
  const policy = await partner.getByLabel("Your privacy policy").inputValue();
  await fill(partner, { "Your privacy policy": policy.replace('"ours"', '"unrelated"') });
  await press(partner, "Save policy");
  await sees(partner, 'has the recipient "unrelated"');
  await expectAccessible(partner);
  await fill(partner, { "Your privacy policy": policy });
  await press(partner, "Save policy");
  await sees(partner, "The policy matches");

  const office = await at("/console/agreements");
  await press(office, "Continue as Dana");
  await submit(
    office,
    "Add a term",
    { ID: "HOUSEHOLD", "Display name": "Household size", Ranges: "1\n2 or more" },
    "Add",
  );
  await sees(office, "Household size");
  await office.getByLabel("Check a partner's policy").selectOption("Brightline Calls");
  await submit(office, "Propose an agreement", { "Delete data within (days)": "7" }, "Propose");
  await sees(office, "Proposed");
  await expectAccessible(office);

  await partner.reload();
  await submit(partner, "Sign the agreement", { "Your dialler's URL": "simulator" }, "Sign");
  await expect.poll(() => partner.getByText("Signed", { exact: true }).count()).toBe(2);

  await follow(office, "Outsourced work");
  await submit(office, "Start outsourced work", { Name: "Spring plan" }, "Start");
  await follow(office, "Spring plan");
  await sees(office, "Household size");
  await follow(partner, "Outsourced work");
  await press(partner.locator("section", { hasText: "Spring plan" }), "Assign a call agent");
  await press(partner.getByRole("dialog"), "Assign");
  await sees(partner.getByRole("region", { name: "Call agents of Spring plan" }), "Unassign");
  await expectAccessible(partner);

  await press(office, "End");
  await sees(office, "To be deleted by");
  await partner.reload();
  await press(partner, "Confirm deletion");
  await sees(partner, "Deleted on");
});

test("a shopper reads the notice, chooses, sees who saw what, takes a copy and is erased", async () => {
  const shopper = await retailer.visitor({ segment: "LOYAL" });
  const page = await at("/shop/account/privacy", PHONE);
  await signIn(page, "shop", shopper);
  await page.getByText("Who may receive your data, and why").click();
  await sees(page, "Brightline Calls sees only what each step of a call needs");
  await page.getByLabel("Share with", { exact: true }).selectOption("Lumora");
  await expect.poll(() => page.getByRole("group", { name: "Help from staff" }).count()).toBe(0);
  await page.getByRole("group", { name: "Offers in the store" }).getByLabel("Kind of customer").click();
  await sees(page, "Also share with their subcontractors");

  const pseudonym = await shopper.seenBy(retailer.partner, retailer.products.plainTv);
  expect(await retailer.partner.get(`{ profile(pseudonym: "${pseudonym}") { segment } }`)).toEqual({
    segment: "LOYAL",
  });
  await page.reload();
  await sees(page.getByRole("listitem").filter({ hasText: "Offers in the store ·" }).last(), "Lumora");
  await expectAccessible(page);

  const [saved] = await Promise.all([page.waitForEvent("download"), press(page, "Download my data")]);
  expect(JSON.parse(await readFile(await saved.path(), "utf8")).store.segment).toBe("LOYAL");
  // The erasure ends the page's session at once, and its answer may come after that.
  await page.route("**/graphql", async (route) => {
    if (route.request().postDataJSON()?.operationName !== "DataErase") return route.continue();
    const response = await route.fetch();
    await sees(page, "Create an account");
    await page.waitForTimeout(500);
    await route.fulfill({ response });
  });
  await submit(page, "Erase my data", { "Type ERASE to confirm": "erase" }, "Erase permanently");
  await sees(page, "Your data has been erased.");
  await sees(page, "Create an account");
  expect(await shopper.errorCode("{ myDetails { email } }")).toBe("UNAUTHENTICATED");
});

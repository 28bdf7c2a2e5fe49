import { expect, test } from "vitest";
import { POLICY, useCallCentres } from "../support/call-centre.ts";
import { expectAccessible, follow, press, sees, signIn, useBrowser } from "./browser.ts";

const { retailer, callCentre } = useCallCentres();
const open = useBrowser();

test("the console says why an agreement is suspended", async () => {
  const centre = await callCentre();
  const document = JSON.stringify({ statements: [{ ...POLICY.statements[0], recipients: ["public"] }] });
  await centre.do("privacyPolicySet", { document });

  const page = await open(new URL("/console", retailer.url));
  await signIn(page, "console", retailer.admin);
  await follow(page, "Alerts");
  await sees(page, "An agreement was suspended");
  await follow(page, "Agreements");
  await sees(page, "No customer can be called");
  await sees(page, 'the recipient "public"');
  await expectAccessible(page);
});

test("an agent whose call is cut off can still record that the customer wants no more", async () => {
  const page = await open(new URL("/agent", retailer.url));
  await press(page, "Continue as Noor");
  await press(page, "Next customer");
  await sees(page, "Last name");
  await retailer.sql("privacy", `UPDATE "Lease" SET "expiresAt" = $1`, [retailer.clock()]);
  await sees(page, "Your last call was closed automatically");
  await page.reload();
  await sees(page, "Your last call was closed automatically");
  await expectAccessible(page);
  await press(page, "Do not call again");
  await expect.poll(() => retailer.sql("privacy", `SELECT outcome FROM "Lease"`)).toEqual([{ outcome: "DO_NOT_CALL" }]);
});

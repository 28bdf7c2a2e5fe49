import { test } from "vitest";
import { POLICY, useCallCentres } from "../support/call-centre.ts";
import { expectAccessible, follow, sees, signIn, useBrowser } from "./browser.ts";

const { chain, callCentre } = useCallCentres();
const open = useBrowser();

test("the console says why an agreement is suspended", async () => {
  const centre = await callCentre();
  const document = JSON.stringify({ statements: [{ ...POLICY.statements[0], recipients: ["public"] }] });
  await centre.do("privacyPolicySet", { document });

  const page = await open(new URL("/console", chain.url));
  await signIn(page, "console", chain.admin);
  await follow(page, "Alerts");
  await sees(page, "An agreement was suspended");
  await follow(page, "Agreements");
  await sees(page, "No customer can be called");
  await sees(page, 'the recipient "public"');
  await expectAccessible(page);
});

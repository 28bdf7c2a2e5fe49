import { expect, test } from "vitest";
import { freePorts } from "../support/ports.ts";
import { useProvider } from "../support/provider.ts";
import { useRetailer } from "../support/retailer.ts";
import { expectAccessible, fill, follow, PHONE, press, sees, signIn, useBrowser } from "./browser.ts";

const [port] = await freePorts(1);
const origin = `http://127.0.0.1:${port}`;
const provider = await useProvider([`${origin}/shop`, `${origin}/console`]);
const retailer = useRetailer({ ...provider.settings, port });
const open = useBrowser();

test("a shopper verifies their address, resets a forgotten password, and is locked out by the console", async () => {
  const email = "ada@example.org";
  const page = await open(`${origin}/shop/account`, PHONE);
  await press(page, "Create an account");
  await fill(page, { "E-mail address": email, Password: "a long password" });
  await press(page, "Create account");
  await follow(page, "Open the link");
  await sees(page, "Verify your e-mail address");
  await expectAccessible(page);
  await press(page, "Confirm my e-mail address");
  await follow(page, "Account");
  await sees(page, email);
  expect(await page.getByText("not verified").count()).toBe(0);

  await press(page, "Sign out");
  await press(page, "I forgot my password");
  await fill(page, { "E-mail address": email });
  await press(page, "Send the link");
  await sees(page, "Choose a new password");
  await expectAccessible(page);
  await follow(page, "Open the link");
  await fill(page, { "New password": "another long one" });
  await press(page, "Save and sign in");
  await expect.poll(() => page.url()).toBe(`${origin}/shop`);
  await follow(page, "Account");
  await sees(page, email);

  const desk = await open(`${origin}/console/shoppers`);
  await signIn(desk, "console", retailer.admin);
  await fill(desk, { "Shopper's e-mail address": email });
  await press(desk, "Find");
  await press(desk, "Disable the account");
  await sees(desk, "This account is disabled.");
  await page.reload();
  await sees(page, "I forgot my password");
});

test("the provider signs people in at the page that they asked for, and the console takes no stranger", async () => {
  provider.next = { sub: "kim", email: "kim@example.org", email_verified: true };
  const page = await open(`${origin}/console/shoppers`, { alsoCalls: provider.issuer });
  await press(page, "Sign in with Larkspur ID");
  await sees(page, "You have no account here");
  await expectAccessible(page);

  await retailer.admin.do("staffMemberCreate", { name: "Kim", email: "kim@example.org", role: "ADMIN" });
  await press(page, "Sign in with Larkspur ID");
  await sees(page, "Find a shopper by e-mail address");
  expect(page.url()).toBe(`${origin}/console/shoppers`);
});

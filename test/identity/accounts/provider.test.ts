import { expect, test } from "vitest";
import { MINUTE } from "../../../platform/runtime/clock.ts";
import { freePorts } from "../../support/ports.ts";
import { useProvider } from "../../support/provider.ts";
import { useRetailer } from "../../support/retailer.ts";

const redirectUri = "https://offers.example.com/shop";
const provider = await useProvider([redirectUri]);
const retailer = useRetailer(provider.settings);
const password = "a long password";

/** Goes to the provider as a browser would, and gives what it comes back with. */
async function atProvider(person, signUp = true) {
  provider.next = person && { email_verified: true, ...person };
  let { url, attempt } = await retailer.anonymous.do("providerSignInStart", { redirectUri }, "url attempt");
  const cookies = [];
  while (url.startsWith(provider.issuer)) {
    const { headers } = await fetch(url, { redirect: "manual", headers: { cookie: cookies.join("; ") } });
    cookies.unshift(...headers.getSetCookie().map((cookie) => cookie.split(";")[0]));
    url = new URL(headers.get("location"), url).href;
  }
  return { attempt, callback: url, signUp };
}

const viewerOf = (client) => client.get("{ viewer { id kind email emailVerified } }");
const enter = async (name, input, caller = retailer.anonymous) =>
  retailer.as((await caller.do(name, input, "token { value }")).token.value);
const signIn = async (...who) => viewerOf(await enter("providerSignInFinish", await atProvider(...who)));
const refusal = async (input) => retailer.anonymous.refusal("providerSignInFinish", await input);

test("a new shopper gets an account, and the same one after their address has changed", async () => {
  expect(await retailer.anonymous.get("{ signInProvider }")).toBe("Larkspur ID");
  const first = await signIn({ sub: "ada", email: "Ada@example.org" });
  expect(first).toMatchObject({ kind: "SHOPPER", email: "ada@example.org", emailVerified: true });
  expect((await signIn({ sub: "ada", email: "lovelace@example.org" })).id).toBe(first.id);
});

test("a guest keeps their id", async () => {
  const guest = await enter("guestStart");
  const { id } = await viewerOf(guest);
  expect(
    (
      await viewerOf(
        await enter("providerSignInFinish", await atProvider({ sub: "guest", email: "guest@example.org" }), guest),
      )
    ).id,
  ).toBe(id);
});

test("staff get in by an address that an administrator gave and the provider has checked, until they are disabled", async () => {
  const sam = { sub: "sam", email: "sam@example.org" };
  expect(await refusal(atProvider(sam, false))).toBe("CREDENTIALS_INVALID");
  const { staffMember } = await retailer.admin.do(
    "staffMemberCreate",
    { name: "Sam", email: sam.email, role: "STAFF", storeId: retailer.stores.west },
    "staffMember { id }",
  );
  await retailer.anonymous.do("passwordResetSend", { email: sam.email });
  expect(await retailer.sql("identity", `SELECT FROM "MailedLink" WHERE purpose = 'RESET'`)).toEqual([]);

  expect(await refusal(atProvider({ ...sam, sub: "impostor", email_verified: false }))).toBe("ALREADY_EXISTS");
  expect(await signIn(sam, false)).toMatchObject({ id: staffMember.id, kind: "STAFF" });
  expect(await refusal(atProvider({ ...sam, sub: "successor" }))).toBe("ALREADY_EXISTS");
  await retailer.admin.do("staffMemberDisable", { staffMemberId: staffMember.id });
  expect(await refusal(atProvider(sam))).toBe("CREDENTIALS_INVALID");
});

test("whoever signed up with a stranger's address is put out when its owner comes", async () => {
  const email = "owner@example.org";
  const squatter = await enter("shopperSignUp", { email, password });
  await signIn({ sub: "owner", email });
  expect(await squatter.errorCode("{ viewer { id } }")).toBe("UNAUTHENTICATED");
  expect(await retailer.anonymous.refusal("sessionStart", { email, password })).toBe("CREDENTIALS_INVALID");
});

test("an answer works once, for the attempt that asked for it, within ten minutes", async () => {
  const person = { sub: "kim", email: "kim@example.org" };
  const one = await atProvider(person);
  const other = await atProvider(person);
  const late = await atProvider(person);
  const stolenCode = new URL(other.callback);
  stolenCode.searchParams.set("code", new URL(one.callback).searchParams.get("code"));
  for (const input of [
    { ...one, attempt: other.attempt },
    { ...other, callback: stolenCode.href },
    { ...one, attempt: "made up" },
    atProvider(),
    atProvider({ sub: "no address" }),
  ])
    expect(await refusal(input)).toBe("CREDENTIALS_INVALID");
  expect([await refusal(other), await refusal(other)]).toEqual([undefined, "CREDENTIALS_INVALID"]);
  retailer.advance(10 * MINUTE);
  expect(await refusal(late)).toBe("CREDENTIALS_INVALID");
});

test("a server starts without its provider, and says so to whoever needs it", async () => {
  await retailer.restart({ oidcIssuer: `http://127.0.0.1:${(await freePorts(1))[0]}` });
  expect(await retailer.anonymous.refusal("providerSignInStart", { redirectUri })).toBe("PROVIDER_UNAVAILABLE");
});

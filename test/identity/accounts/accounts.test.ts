import { randomUUID } from "node:crypto";
import { describe, expect, test } from "vitest";
import { SetupCode } from "../../../generated/operations/tools.ts";
import { MINUTE } from "../../../platform/runtime/clock.ts";
import { ask } from "../../../platform/transport/ask.ts";
import { useRetailer } from "../../support/retailer.ts";

const TOKENS = "token { value } refreshToken";
const password = "correct horse battery";
const newAddress = () => `${randomUUID()}@example.org`;

describe("on a running chain", () => {
  const retailer = useRetailer();
  const kindOf = async ({ token }) => {
    const { data, errors } = await retailer.as(token.value).send("{ viewer { kind } }");
    return data?.viewer.kind ?? errors[0].extensions.code;
  };
  const signUp = (email = newAddress()) => retailer.anonymous.do("shopperSignUp", { email, password }, TOKENS);
  const signIn = (email) => retailer.anonymous.do("sessionStart", { email, password }, TOKENS);

  test("a shopper signs up and in, whatever the case of the address", async () => {
    const email = newAddress();
    expect(await kindOf(await signUp(email))).toBe("SHOPPER");
    expect(await kindOf(await signIn(` ${email.toUpperCase()} `))).toBe("SHOPPER");
    expect(await retailer.anonymous.refusal("shopperSignUp", { email: email.toUpperCase(), password })).toBe(
      "ALREADY_EXISTS",
    );
  });

  test("a short password and a malformed address are refused", async () => {
    const refusal = async (input) => (await retailer.anonymous.attempt("shopperSignUp", input)).userErrors;
    expect(await refusal({ email: newAddress(), password: "123456789" })).toMatchObject([
      { field: ["input", "password"] },
    ]);
    expect(await refusal({ email: "nobody", password })).toMatchObject([{ field: ["input", "email"] }]);
  });

  test("a wrong password, an unknown address and an account without a password get the same answer", async () => {
    const email = newAddress();
    await signUp(email);
    const answers = await Promise.all(
      [email, newAddress(), "dana@example.com"].map((address) =>
        retailer.anonymous.attempt("sessionStart", { email: address, password: "" }, TOKENS),
      ),
    );
    expect(answers[0].userErrors[0].code).toBe("CREDENTIALS_INVALID");
    expect(answers).toEqual(Array(3).fill(answers[0]));
  });

  test("the database holds no password and no token", async () => {
    const { token, refreshToken } = await signUp();
    const tables = await Promise.all(
      ["Account", "AccessToken", "RefreshToken"].map((table) => retailer.sql("identity", `SELECT * FROM "${table}"`)),
    );
    const dump = JSON.stringify(tables);
    expect(dump).toContain("scrypt$");
    for (const secret of [password, token.value, refreshToken]) expect(dump).not.toContain(secret);
  });

  test("a refresh token works once, and a second use ends the session", async () => {
    const first = await signUp();
    const second = await retailer.anonymous.do("sessionRefresh", { refreshToken: first.refreshToken }, TOKENS);
    expect(await kindOf(second)).toBe("SHOPPER");

    expect(await retailer.anonymous.refusal("sessionRefresh", { refreshToken: first.refreshToken })).toBe(
      "CREDENTIALS_INVALID",
    );
    expect(await kindOf(second)).toBe("UNAUTHENTICATED");
    expect(await retailer.anonymous.refusal("sessionRefresh", { refreshToken: second.refreshToken })).toBe(
      "CREDENTIALS_INVALID",
    );
  });

  test("signing out ends that session and no other", async () => {
    const email = newAddress();
    const phone = await signUp(email);
    const tablet = await signIn(email);
    await retailer.as(phone.token.value).do("sessionEnd");
    expect([await kindOf(phone), await kindOf(tablet)]).toEqual(["UNAUTHENTICATED", "SHOPPER"]);
    expect(await retailer.anonymous.refusal("sessionRefresh", { refreshToken: phone.refreshToken })).toBe(
      "CREDENTIALS_INVALID",
    );
  });

  test("changing the password needs the old one, and ends the other sessions", async () => {
    const email = newAddress();
    const phone = await signUp(email);
    const tablet = await signIn(email);
    const change = (currentPassword) =>
      retailer.as(phone.token.value).refusal("passwordChange", { currentPassword, newPassword: "another password" });
    expect([await change("a guess"), await kindOf(tablet)]).toEqual(["CREDENTIALS_INVALID", "SHOPPER"]);

    expect(await change(password)).toBeUndefined();
    expect([await kindOf(phone), await kindOf(tablet)]).toEqual(["SHOPPER", "UNAUTHENTICATED"]);
    expect(await retailer.anonymous.refusal("sessionStart", { email, password: "another password" })).toBeUndefined();
  });

  test("a staff member works in one store, until the account is disabled", async () => {
    const input = { name: "Sam", email: newAddress(), password, role: "STAFF" };
    expect(await retailer.admin.refusal("staffMemberCreate", input)).toBe("INVALID_INPUT");
    expect(await retailer.admin.refusal("staffMemberCreate", { ...input, storeId: "nowhere" })).toBe("NOT_FOUND");
    const { staffMember } = await retailer.admin.do(
      "staffMemberCreate",
      { ...input, storeId: retailer.stores.east },
      "staffMember { id }",
    );
    const session = await signIn(input.email);
    const sam = retailer.as(session.token.value);
    expect(await sam.get("{ viewer { name store { name } } }")).toEqual({
      name: "Sam",
      store: { name: "Larkspur Boston" },
    });

    await retailer.admin.do("staffMemberDisable", { staffMemberId: staffMember.id });
    expect(await kindOf(session)).toBe("UNAUTHENTICATED");
    expect(await retailer.anonymous.refusal("sessionStart", { email: input.email, password })).toBe(
      "CREDENTIALS_INVALID",
    );
    expect(await retailer.anonymous.refusal("sessionRefresh", { refreshToken: session.refreshToken })).toBe(
      "CREDENTIALS_INVALID",
    );
  });

  test("an administrator cannot lock themselves out", async () => {
    const { id } = await retailer.admin.get("{ viewer { id } }");
    expect(await retailer.admin.refusal("staffMemberDisable", { staffMemberId: id })).toBe("INVALID_INPUT");
  });

  test("a till needs its secret, and stops when it is disabled", async () => {
    const till = await retailer.newTill(retailer.stores.west);
    expect(await retailer.anonymous.refusal("tillSignIn", { tillId: till.id, secret: "" })).toBe("CREDENTIALS_INVALID");
    expect(await till.get("{ viewer { kind rights } }")).toEqual({ kind: "TILL", rights: ["BASKETS_SETTLE"] });
    await retailer.admin.do("tillDisable", { tillId: till.id });
    expect(await till.errorCode("{ viewer { kind } }")).toBe("UNAUTHENTICATED");
  });

  test("guessing is throttled, also in parallel, and a token expires", async () => {
    const email = newAddress();
    const session = await signUp(email);
    const guesses = await Promise.all(
      Array.from({ length: 14 }, () => retailer.anonymous.refusal("sessionStart", { email, password: "guess" })),
    );
    expect(guesses.filter((code) => code === "CREDENTIALS_INVALID")).toHaveLength(10);
    expect(await retailer.anonymous.refusal("sessionStart", { email, password })).toBe("RATE_LIMITED");

    retailer.advance(16 * MINUTE);
    expect([await kindOf(session), await kindOf(await signIn(email))]).toEqual(["UNAUTHENTICATED", "SHOPPER"]);
  });
});

describe("on an empty server", () => {
  const retailer = useRetailer({ demo: false });

  test("the set-up code makes one administrator, once", async () => {
    const { setupCode: code } = await ask(retailer.subgraphs.identity, SetupCode, {});
    const setUp = (given) =>
      retailer.anonymous.refusal("setupComplete", { code: given, name: "Ada", email: newAddress(), password });
    expect([await setUp(""), await retailer.anonymous.get("{ setupNeeded }")]).toEqual(["CREDENTIALS_INVALID", true]);

    const outcomes = await Promise.all([setUp(code), setUp(code), setUp(code)]);
    expect(outcomes.sort()).toEqual(["CREDENTIALS_INVALID", "CREDENTIALS_INVALID", undefined]);
    expect(await retailer.anonymous.get("{ setupNeeded }")).toBe(false);
    expect(await retailer.sql("identity", `SELECT kind FROM "Account"`)).toEqual([{ kind: "ADMIN" }]);
  });

  test("nobody can sign in as the demo's cast", async () => {
    const request = { method: "POST", headers: { "content-type": "application/json" }, body: '{"member":"admin"}' };
    expect((await fetch(new URL("/demo/tokens", retailer.url), request)).status).toBe(404);
  });
});

import { once } from "node:events";
import { text } from "node:stream/consumers";
import { SMTPServer } from "smtp-server";
import { afterAll, beforeAll, expect, test } from "vitest";
import { DAY, HOUR, MINUTE } from "../../../platform/runtime/clock.ts";
import { freePorts } from "../../support/ports.ts";
import { useRetailer } from "../../support/retailer.ts";

const [port] = await freePorts(1);
const post = { mails: [], refused: 0, isDown: false };
const smtp = new SMTPServer({
  disabledCommands: ["AUTH", "STARTTLS"],
  disableReverseLookup: true,
  async onData(stream, { envelope }, done) {
    const body = (await text(stream)).replaceAll("=\r\n", "").replaceAll("=3D", "=");
    if (post.isDown) return done(new Error(`Try later (${++post.refused})`));
    post.mails.push({ to: envelope.rcptTo.map(({ address }) => address).join(), body });
    done();
  },
});
beforeAll(() => once(smtp.listen(port, "127.0.0.1"), "listening"));
const retailer = useRetailer({
  smtpUrl: `smtp://127.0.0.1:${port}`,
  mailFrom: "Larkspur <shop@example.com>",
  publicUrl: "https://offers.example.com",
});
afterAll(() => smtp.close());

const password = "a long password";
const newPassword = "another long one";
const signedIn = async (name, input) =>
  retailer.as((await retailer.anonymous.do(name, input, "token { value }")).token.value);
const isVerified = async (client) => (await client.get("{ viewer { emailVerified } }")).emailVerified;

async function codeIn(to, purpose, page = "shop") {
  const link = new RegExp(`https://offers.example.com/${page}#${purpose}=(\\S+)`);
  const at = () => post.mails.findIndex((mail) => mail.to === to && link.test(mail.body));
  await expect.poll(at).not.toBe(-1);
  return link.exec(post.mails.splice(at(), 1)[0].body)[1];
}

test("signing up mails a link that verifies the address, once, and for its own account only", async () => {
  const ada = await signedIn("shopperSignUp", { email: "Ada@example.org", password });
  const other = await retailer.account("SHOPPER");
  const code = await codeIn("ada@example.org", "verify");
  expect(await other.refusal("emailVerify", { code })).toBe("CREDENTIALS_INVALID");
  expect(await retailer.anonymous.refusal("passwordReset", { code, newPassword })).toBe("CREDENTIALS_INVALID");
  expect(await isVerified(ada)).toBe(false);
  await ada.do("emailVerify", { code });
  expect([
    await isVerified(ada),
    await ada.refusal("emailVerify", { code }),
    await ada.refusal("emailVerificationSend"),
  ]).toEqual([true, "CREDENTIALS_INVALID", "STATE_CONFLICT"]);
});

test("a reset works once, however many race for it, and ends the old password, sessions and links", async () => {
  const email = "sam@example.org";
  await retailer.admin.do("staffMemberCreate", {
    name: "Sam",
    email,
    password,
    role: "STAFF",
    storeId: retailer.stores.west,
  });
  const before = await signedIn("sessionStart", { email, password });
  const intents = await before.intents();
  const codes = [];
  while (codes.length < 2)
    codes.push(await retailer.anonymous.do("passwordResetSend", { email }).then(() => codeIn(email, "reset", "staff")));
  expect(await retailer.anonymous.refusal("passwordReset", { code: codes[0], newPassword: "short" })).toBe(
    "INVALID_INPUT",
  );

  const outcomes = await Promise.all(
    [codes[0], ...codes].map((code) => retailer.anonymous.refusal("passwordReset", { code, newPassword })),
  );
  expect(outcomes.sort()).toEqual(["CREDENTIALS_INVALID", "CREDENTIALS_INVALID", undefined]);
  expect([await intents.ended(), await before.errorCode("{ viewer { id } }")]).toEqual([4403, "UNAUTHENTICATED"]);
  expect(await retailer.anonymous.refusal("sessionStart", { email, password })).toBe("CREDENTIALS_INVALID");
  expect(await isVerified(await signedIn("sessionStart", { email, password: newPassword }))).toBe(true);
});

test("a change of password that was under way does not undo a reset", async () => {
  const email = "raced@example.org";
  await retailer.admin.do("staffMemberCreate", { name: "Ray", email, password, role: "ADMIN" });
  const thief = await signedIn("sessionStart", { email, password });
  const { id } = await thief.get("{ viewer { id } }");
  // The reset has written the row, and commits only once the change is waiting for it.
  const resetting = retailer.sql(
    "identity",
    `UPDATE "Account" SET "passwordHash" = 'reset' WHERE id = '${id}';
     DO $$ BEGIN FOR tries IN 1..600 LOOP
       EXIT WHEN EXISTS (SELECT FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY(pg_blocking_pids(pid)));
       PERFORM pg_sleep(0.05);
     END LOOP; END $$`,
  );
  expect(await thief.refusal("passwordChange", { currentPassword: password, newPassword })).toBe("CREDENTIALS_INVALID");
  await resetting;
  expect(await retailer.sql("identity", `SELECT FROM "Account" WHERE "passwordHash" = 'reset'`)).toHaveLength(1);
});

test("an address without an account is answered alike, and nobody is sent more than five mails an hour", async () => {
  const known = "known@example.org";
  await retailer.admin.do("staffMemberCreate", { name: "Kim", email: known, password, role: "ADMIN" });
  for (const email of ["nobody@example.org", known]) {
    const answers = [];
    while (answers.length < 6) answers.push(await retailer.anonymous.refusal("passwordResetSend", { email }));
    expect(answers).toEqual([...Array(5), "RATE_LIMITED"]);
  }
  await expect.poll(() => post.mails.map(({ to }) => to)).toEqual(Array(5).fill(known));
  await signedIn("shopperSignUp", { email: "nobody@example.org", password });
});

test("disabling a shopper ends their tokens, sockets and links, and enabling them brings none back", async () => {
  const email = "lee@example.org";
  const lee = await signedIn("shopperSignUp", { email, password });
  const { visit } = await lee.do("visitStart", { storeId: retailer.stores.west }, "visit { id }");
  const offers = lee.subscribe(`subscription { offers(visitId: "${visit.id}") { cursor } }`);
  await lee.do("productScan", { visitId: visit.id, barcode: retailer.products.tv });
  await offers.next();
  await retailer.anonymous.do("passwordResetSend", { email });
  const code = await codeIn(email, "reset");

  await retailer.admin.do("shopperDisabledSet", { email, disabled: true });
  expect([await offers.ended(), await retailer.admin.get(`{ shopperDisabled(email: "${email}") }`)]).toEqual([
    4403,
    true,
  ]);
  expect(await retailer.anonymous.refusal("sessionStart", { email, password })).toBe("CREDENTIALS_INVALID");
  expect(await retailer.anonymous.refusal("passwordReset", { code, newPassword })).toBe("CREDENTIALS_INVALID");
  await retailer.admin.do("shopperDisabledSet", { email, disabled: false });
  expect(await lee.errorCode("{ viewer { id } }")).toBe("UNAUTHENTICATED");
  expect(await retailer.anonymous.refusal("sessionStart", { email, password })).toBeUndefined();
});

test("a mail that the server refused is sent again, and links expire", async () => {
  const email = "late@example.org";
  await expect.poll(() => retailer.sql("identity", `SELECT FROM "MailedLink" WHERE "sendAt" IS NOT NULL`)).toEqual([]);
  post.isDown = true;
  await signedIn("shopperSignUp", { email, password });
  await expect.poll(() => post.refused).toBe(1);
  post.isDown = false;
  retailer.advance(MINUTE);
  const verification = await codeIn(email, "verify");

  await retailer.anonymous.do("passwordResetSend", { email });
  const code = await codeIn(email, "reset");
  retailer.advance(HOUR);
  expect(await retailer.anonymous.refusal("passwordReset", { code, newPassword })).toBe("CREDENTIALS_INVALID");
  retailer.advance(DAY);
  expect(
    await (await signedIn("sessionStart", { email, password })).refusal("emailVerify", { code: verification }),
  ).toBe("CREDENTIALS_INVALID");
});

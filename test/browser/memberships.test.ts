import { expect, test } from "vitest";
import { issueMembershipProof } from "../../client/index.ts";
import { useEndpoint } from "../support/endpoint.ts";
import { jwkText, memberships, newKey } from "../support/memberships.ts";
import { useRetailer } from "../support/retailer.ts";
import { shopFloor } from "../support/shop-floor.ts";
import { usd } from "../support/shopper.ts";
import { expectAccessible, fill, follow, PHONE, press, sees, submit, useBrowser } from "./browser.ts";

const endpoint = useEndpoint();
const retailer = useRetailer({ issuerHosts: endpoint });
const open = useBrowser();
const kit = memberships(retailer);
const floor = shopFloor(retailer);
const at = (path, options) => open(new URL(path, retailer.url), options);

async function guestIn(store, options) {
  const phone = await at("/shop", { ...PHONE, ...options });
  await press(phone, "Continue as a guest");
  await sees(phone, /Check in/);
  const { token } = JSON.parse(await phone.evaluate(() => localStorage.getItem("aislewise.shop")));
  await retailer.as(token).do("visitStart", { storeId: store });
  await phone.goto(new URL("/shop/account/memberships", retailer.url).href);
  return phone;
}

test("the paper's eight steps: a guest with two memberships pays with the better, and shows the receipt at the exit", async () => {
  const society = await at("/partner/members");
  await press(society, /Continue as Northside/);
  await submit(society, "Add a member", { "Member number": "NFS-7", Name: "Ines Quill", Tier: "Patron" }, "Save");
  await submit(society, "Link a phone for NFS-7", {}, "Generate a code");
  const codes = [await society.getByLabel("Membership code").inputValue()];
  await press(society, "Close");
  const { member } = await retailer.employer.do("memberSave", { number: "E-1" }, "member { id }");
  codes.push((await retailer.employer.do("memberCodeIssue", { memberId: member.id }, "code")).code);

  const phone = await guestIn(retailer.stores.west);
  const requests = [];
  phone.on(
    "request",
    (request) =>
      request.postData() && requests.push({ ...request.postDataJSON(), token: request.headers().authorization }),
  );
  for (const [index, name] of ["Northside Film Society", "Bayline Transit"].entries()) {
    await phone.getByLabel("Organisation").selectOption(name);
    await fill(phone, { "Membership code": codes[index] });
    await press(phone, "Link");
    await sees(phone.getByRole("region", { name }), index ? "$100 back" : "8% off for patrons");
  }
  await expectAccessible(phone);

  await phone.goto(new URL(`/shop/product/${retailer.products.plainTv}`, retailer.url).href);
  await press(phone, "Add to basket");
  await follow(phone, "1 in your basket");
  await expect.poll(() => phone.getByRole("radio", { name: /Northside.*Best.*\$302\.68/ }).isChecked()).toBe(true);

  await follow(society, "Member benefits");
  await press(society, "Propose a benefit");
  await society.getByLabel("Benefit type").selectOption("Amount off");
  await fill(society, { Title: "Tonight only", Amount: "2.68" });
  await expectAccessible(society);
  await press(society, "Propose");
  await sees(society, "Waiting for Larkspur");
  const office = await at("/console/benefits");
  await press(office, "Continue as Dana");
  await press(office, "Accept Tonight only");
  await expectAccessible(office);
  await sees(phone, "Tonight only");
  await sees(phone, "$300.00");
  await expectAccessible(phone);

  await press(phone, "Pay on this phone");
  await fill(phone, { "Account number": "4077 1234", PIN: "4711" });
  await expectAccessible(phone);
  await press(phone, "Link account");
  await press(phone, "Pay $300.00");
  await sees(phone, "Paid $300.00");
  await expectAccessible(phone);

  const sent = (name) => requests.filter(({ operationName }) => operationName === name);
  expect([sent("MemberProofIssue").map(({ token }) => token), sent("MembershipPresent").length]).toEqual([
    [undefined],
    1,
  ]);
  expect(JSON.stringify(requests)).not.toContain("40771234");

  const [{ token }] = sent("PaymentSubmit");
  const { nodes } = await retailer.as(token.slice(7)).get("{ myPurchases { nodes { signed } } }");
  const joe = await at("/staff/exit");
  await press(joe, "Continue as Joe");
  for (const answer of ["Paid $300.00", "shown at the exit before"]) {
    await fill(joe, { "Scan the signed receipt": nodes[0].signed });
    await joe.keyboard.press("Enter");
    await sees(joe, answer);
  }
  await follow(office, "Payments");
  await sees(office, "$300.00");
});

test("the phone fetches an outside issuer's proof straight from it, and presents by itself for the till, without a tier that is not needed", async () => {
  const key = newKey();
  const issuer = {
    issuer: "https://union.example",
    vct: "member",
    privateJwk: key.privateKey.export({ format: "jwk" }),
  };
  const union = await kit.organization({
    issuer: issuer.issuer,
    vct: issuer.vct,
    publicKey: jwkText(key),
    proofUrl: `http://${endpoint.host}/proofs`,
  });
  await kit.benefit(union, { title: "Solidarity", amountOff: usd(700) });
  endpoint.routes["/proofs"] = async ({ body }, response) => {
    response.setHeaders(
      new Headers({ "access-control-allow-origin": "*", "access-control-allow-headers": "content-type" }),
    );
    const { memberKey, holderKey } = JSON.parse(body || "{}");
    if (body && memberKey !== "right") return response.writeHead(403).end();
    response.end(body && JSON.stringify(await issueMembershipProof(issuer, { holderKey, tier: "full" })));
  };

  const phone = await guestIn(retailer.stores.west, { alsoCalls: `http://${endpoint.host}` });
  await phone.getByLabel("Organisation").selectOption(union.organizationId);
  for (const [code, answer] of [
    ["wrong", "does not recognise this code"],
    ["right", "Solidarity"],
  ]) {
    await fill(phone, { "Membership code": code });
    await press(phone, "Link");
    await sees(phone, answer);
  }
  await phone.goto(new URL(`/shop/product/${retailer.products.plainTv}`, retailer.url).href);
  await sees(phone, "Add to basket");
  await follow(phone, "Saved");
  await sees(phone, "Solidarity");

  const shopperCode = await phone.getByRole("region", { name: "Your code" }).locator("code").innerText();
  expect((await floor.settle({ [retailer.products.plainTv]: 1 }, { shopperCode })).total.minor).toBe(32_200);
  expect(
    await retailer.sql("store", `SELECT tier FROM "MembershipProof" WHERE "organizationId" = $1`, [
      union.organizationId,
    ]),
  ).toEqual([{ tier: null }]);
});

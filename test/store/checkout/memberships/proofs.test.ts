import { randomUUID } from "node:crypto";
import { deflateSync } from "node:zlib";
import fc from "fast-check";
import { decodeJwt, SignJWT } from "jose";
import { expect, test } from "vitest";
import { issueMembershipProof } from "../../../../client/index.ts";
import { useEndpoint } from "../../../support/endpoint.ts";
import { disclosure, jwkText, memberships, newKey } from "../../../support/memberships.ts";
import { useRetailer } from "../../../support/retailer.ts";
import { shopFloor } from "../../../support/shop-floor.ts";
import { Shopper, usd } from "../../../support/shopper.ts";

const endpoint = useEndpoint();
const retailer = useRetailer({ issuerHosts: endpoint, scansPerMinute: 1000 });
const kit = memberships(retailer);
const floor = shopFloor(retailer);
const otherKey = () => newKey().privateKey.export({ format: "jwk" });

test("a proof is good once, however many present it at once, and its benefit needs its code", async () => {
  const shopper = await retailer.visitor();
  const other = await retailer.visitor();
  const proof = await kit.issue();
  const input = await kit.bind(shopper, proof);
  const outcomes = await Promise.all(Array.from({ length: 20 }, () => shopper.refusal("membershipPresent", input)));

  expect(outcomes.sort()).toEqual([...Array(19).fill("PROOF_USED"), undefined]);
  expect(await kit.refusal(other, proof)).toBe("PROOF_USED");
  const { membership } = await shopper.get("{ currentVisit { membership { tier offers { code } } } }");
  const basket = { [retailer.products.plainTv]: 1 };
  expect([membership.tier, membership.offers.length]).toEqual(["gold", 1]);
  expect((await floor.settle(basket)).total.minor).toBe(32_900);
  expect((await floor.settle(basket, { offerCodes: [membership.offers[0].code] })).total.minor).toBe(29_610);
});

const altered = async (change) => {
  const issued = await kit.issue({ tier: "bronze" });
  return { ...issued, proof: change(...issued.proof.split("~")) };
};

test.each([
  ["for another audience", "PROOF_MISDIRECTED", () => kit.issue(), { aud: "https://other.example" }],
  ["with a made-up nonce", "PROOF_MISDIRECTED", () => kit.issue(), { nonce: "1234" }],
  ["with an empty nonce", "PROOF_MISDIRECTED", () => kit.issue(), { nonce: "" }],
  ["bound by another holder's key", "PROOF_NOT_BOUND", async () => ({ ...(await kit.issue()), holder: newKey() })],
  ["with the binding of another proof", "PROOF_NOT_BOUND", () => kit.issue(), { sd_hash: "A".repeat(43) }],
  ["that has expired", "PROOF_EXPIRED", () => kit.issue({ iat: kit.seconds() - 100, exp: kit.seconds() - 1 })],
  ["of yesterday that claims to last", "PROOF_EXPIRED", () => kit.issue({ iat: kit.seconds() - 86_400 })],
  ["from the future", "PROOF_INVALID", () => kit.issue({ iat: kit.seconds() + 200 })],
  ["of an unknown issuer", "ISSUER_UNKNOWN", () => kit.issue({ iss: "https://stranger.example" })],
  ["of another kind", "ISSUER_UNKNOWN", () => kit.issue({ vct: "library card" })],
  ["signed by another key", "PROOF_INVALID", () => kit.issue({ issuer: { ...retailer.club, privateJwk: otherKey() } })],
  ["of another type", "PROOF_INVALID", () => kit.issue({ typ: "JWT" })],
  ["without a jti", "PROOF_INVALID", () => kit.issue({ jti: undefined })],
  ["that names no key", "PROOF_INVALID", () => kit.issue({ cnf: undefined })],
  ["with an altered tier", "PROOF_INVALID", () => altered((jwt) => `${jwt}~${disclosure("tier", "gold")}~`)],
  ["with a second tier", "PROOF_INVALID", () => altered((jwt, own) => `${jwt}~${own}~${disclosure("tier", "gold")}~`)],
  [
    "whose status list is on a host that is not allowed",
    "ISSUER_UNAVAILABLE",
    () => kit.issue({ status: { status_list: { idx: 0, uri: "https://list.invalid/1" } } }),
  ],
])("a proof %s is refused as %s", async (_, code, proof, changes) => {
  const shopper = await retailer.visitor();
  expect(await kit.refusal(shopper, await proof(), changes)).toBe(code);
  expect((await shopper.get("{ savedOffers { nodes { id } } }")).nodes).toEqual([]);
});

test("a presentation needs a key binding, for an unanswered challenge of this very visit, and a refusal does not use the proof up", async () => {
  const shopper = await retailer.visitor();
  const thief = await retailer.visitor();
  const proof = await kit.issue();
  const { visitId, presentation } = await kit.bind(shopper, proof);

  expect(await shopper.refusal("membershipPresent", { visitId, presentation: proof.proof })).toBe("PROOF_NOT_BOUND");
  expect(await thief.refusal("membershipPresent", { visitId: thief.visitId, presentation })).toBe("PROOF_MISDIRECTED");
  expect(await thief.refusal("membershipPresent", { visitId, presentation })).toBe("NOT_FOUND");
  expect(await shopper.refusal("membershipPresent", { visitId, presentation })).toBeUndefined();
  const { nonce } = decodeJwt(presentation.split("~").at(-1));
  expect(await kit.refusal(shopper, await kit.issue(), { nonce })).toBe("PROOF_MISDIRECTED");
});

test("no damage to a presentation passes, or is a fault of the server", async () => {
  const shopper = await retailer.visitor();
  const { visitId, presentation: whole } = await kit.bind(shopper, await kit.issue());
  // The last character of a signature has bits to spare.
  const damage = fc.tuple(
    fc.nat(whole.length - 2),
    fc.integer({ min: 1, max: 400 }),
    fc.constantFrom("", "~", ".", "~~", "é"),
  );
  await fc.assert(
    fc.asyncProperty(damage, async ([at, length, patch]) => {
      const presentation = whole.slice(0, at) + patch + whole.slice(at + length);
      fc.pre(presentation !== whole);
      expect(await shopper.refusal("membershipPresent", { visitId, presentation })).toMatch(/^(PROOF_|ISSUER_UNKNOWN)/);
    }),
    { numRuns: 80 },
  );
});

test("an outside issuer on ES256 withdraws proofs by its status list, or by telling the retailer", async () => {
  const key = newKey("ec");
  const issuer = {
    issuer: "https://union.example",
    vct: "member",
    privateJwk: key.privateKey.export({ format: "jwk" }),
    tier: "full",
  };
  const union = await kit.organization({ issuer: issuer.issuer, vct: issuer.vct, publicKey: jwkText(key) });
  const uri = `http://${endpoint.host}/list`;
  const list = await new SignJWT({
    sub: uri,
    status_list: { bits: 2, lst: deflateSync(Buffer.from([0, 0b0100])).toString("base64url") },
  })
    .setProtectedHeader({ alg: "ES256", typ: "statuslist+jwt" })
    .sign(key.privateKey);
  endpoint.routes["/list"] = (_, response) => response.end(list);
  const shopper = await retailer.visitor();
  const listed = (idx, more) => kit.issue({ issuer: { ...issuer, ...more }, status: { status_list: { idx, uri } } });

  expect(await kit.refusal(shopper, await listed(4, { privateJwk: otherKey() }))).toBe("PROOF_INVALID");
  expect(endpoint.received).toEqual([]);
  expect([
    await kit.refusal(shopper, await listed(4)),
    await kit.refusal(shopper, await listed(5)),
    await kit.refusal(shopper, await listed(8)),
  ]).toEqual([undefined, "PROOF_WITHDRAWN", "ISSUER_UNAVAILABLE"]);

  const holder = newKey();
  const { proof, id: proofId } = await issueMembershipProof(issuer, { holderKey: JSON.parse(jwkText(holder)) });
  await union.do("membershipProofWithdraw", { proofId });
  expect(await kit.refusal(shopper, { proof, holder })).toBe("PROOF_WITHDRAWN");
});

test("a hosted proof has no name or number, lasts minutes, and gives a tier's benefit only when the tier is disclosed", async () => {
  const club = await kit.organization();
  await kit.benefit(club, { title: "All", amountOff: usd(100) });
  await kit.benefit(club, { title: "Gold", amountOff: usd(500), tiers: ["GOLD"] });
  const member = await kit.member(club, { name: "Ines Quill", tier: "Gold" });
  const shopper = await retailer.visitor();
  const issued = await member.proof();
  const [jwt, ...disclosures] = issued.proof.split("~");
  const claims = decodeJwt(jwt);

  expect(Object.keys(claims).sort()).toEqual(["_sd", "_sd_alg", "cnf", "exp", "iat", "iss", "jti", "vct"]);
  expect([claims.exp - claims.iat, disclosures.length]).toEqual([600, 2]);
  expect(await kit.present(shopper, { ...issued, proof: `${jwt}~` })).toMatchObject({
    tier: null,
    offers: [{ title: "All" }],
  });
  expect(await kit.present(shopper, await member.proof())).toMatchObject({
    tier: "gold",
    offers: [{ title: "All" }, { title: "Gold" }],
  });
});

test("a member has one live proof, and a change of tier or a suspension holds at once, on a presented proof too", async () => {
  const club = await kit.organization();
  await kit.benefit(club, { amountOff: usd(100) });
  const member = await kit.member(club, { tier: "gold" });
  const shopper = await retailer.visitor();
  const { memberId, number } = member;

  const rivals = await Promise.all(Array.from({ length: 5 }, () => member.proof()));
  const outcomes = [];
  for (const proof of rivals) outcomes.push(await kit.refusal(shopper, proof));
  expect(outcomes.sort()).toEqual([...Array(4).fill("PROOF_WITHDRAWN"), undefined]);

  const golden = await member.proof();
  await club.do("memberSave", { number, tier: "basic" });
  expect(await kit.refusal(shopper, golden)).toBe("PROOF_WITHDRAWN");
  const { tier, offers } = await kit.present(shopper, await member.proof());
  expect(tier).toBe("basic");

  await club.do("memberSuspend", { memberId, suspended: true });
  expect(await retailer.anonymous.refusal("memberProofIssue", member.request())).toBe("MEMBER_SUSPENDED");
  expect(
    await retailer.till.refusal(
      "basketSettle",
      floor.keyed({ [retailer.products.plainTv]: 1 }, { offerCodes: [offers[0].code] }),
    ),
  ).toBe("OFFER_EXPIRED");
  await club.do("memberSuspend", { memberId, suspended: false });
  expect(await kit.refusal(shopper, await member.proof())).toBeUndefined();

  await retailer.admin.do("grantRevoke", { grantId: club.grantId });
  expect(await retailer.anonymous.refusal("memberProofIssue", member.request())).toBe("ISSUER_UNKNOWN");
});

test("a code links one phone, and an organisation reaches only its own members", async () => {
  const club = await kit.organization();
  const other = await kit.organization();
  const { memberId, code, request } = await kit.member(club);

  expect(await retailer.anonymous.refusal("memberLink", { code })).toBe("CREDENTIALS_INVALID");
  for (const name of ["memberCodeIssue", "memberRemove"])
    expect(await other.refusal(name, { memberId })).toBe("NOT_FOUND");
  expect([
    (await other.get("{ members { nodes { id } } }")).nodes,
    (await club.get("{ members { nodes { linked } } }")).nodes,
  ]).toEqual([[], [{ linked: true }]]);
  const next = await club.do("memberCodeIssue", { memberId }, "code");
  await retailer.anonymous.do("memberLink", { code: next.code.toLowerCase().replace(/..../g, "$& ") });
  expect(await retailer.anonymous.refusal("memberProofIssue", request())).toBe("CREDENTIALS_INVALID");
});

test("a member buys as a guest, who has no personal data, and keeps the purchase by signing up", async () => {
  const guest = new Shopper(
    retailer,
    (await retailer.anonymous.do("guestStart", undefined, "token { value }")).token.value,
  );
  await guest.checkIn(retailer.stores.west);
  await kit.present(guest, await kit.issue());
  const receipt = await floor.settle({ [retailer.products.plainTv]: 1 }, { shopperCode: await guest.code() });

  expect([receipt.total.minor, await guest.refusal("detailsUpdate", { firstName: "Ines" })]).toEqual([
    29_610,
    "FORBIDDEN",
  ]);
  const { token } = await guest.do(
    "shopperSignUp",
    { email: `${randomUUID()}@example.com`, password: "a long password" },
    "token { value }",
  );
  expect((await retailer.as(token.value).get("{ myPurchases { nodes { id } } }")).nodes).toEqual([{ id: receipt.id }]);
  expect(await guest.errorCode("{ currentVisit { id } }")).toBe("UNAUTHENTICATED");
});

import { describe, expect, test } from "vitest";
import { delegate, grantId, signProof } from "../../../domain/grants/grant.ts";
import { generateKey } from "../../../platform/crypto/key-pairs.ts";
import { HOUR, MINUTE } from "../../../platform/runtime/clock.ts";
import { ANSWERING, useRetailer } from "../../support/retailer.ts";

const retailer = useRetailer();

async function exchange({ chain: grants, key }, proof) {
  return retailer.anonymous.refusal("grantExchange", {
    chain: grants,
    proof: proof ?? (await signProof(grants, key, retailer.clock())),
  });
}

const isSignedIn = async (holder) => (await holder.errorCode("{ viewer { kind } }")) === undefined;
const base64 = (value) => Buffer.from(JSON.stringify(value)).toString("base64url");

/** The last character of an Ed25519 signature has four bits that decoding ignores. */
function respell(jws) {
  return jws.slice(0, -1) + String.fromCharCode(jws.charCodeAt(jws.length - 1) + 1);
}

describe("a grant chain is refused", () => {
  test.each([
    [
      "without its last link, to whoever holds only the last key",
      ({ chain, key }) => ({ chain: chain.slice(0, -1), key }),
    ],
    ["without a link in the middle", ({ chain, key }) => ({ chain: chain.toSpliced(2, 1), key })],
    ["without its root", ({ chain, key }) => ({ chain: chain.slice(1), key })],
    ["in another order", ({ chain, key }) => ({ chain: [chain[0], chain[2], chain[1], chain[3]], key })],
    ["with another key", ({ chain }) => ({ chain, key: generateKey() })],
    ["when empty", ({ key }) => ({ chain: [], key })],
    [
      "with a link that is not signed",
      ({ chain, key }) => {
        const unsigned = `${base64({ alg: "none", typ: "aislewise-grant+jwt" })}.${chain[3].split(".")[1]}.`;
        return { chain: chain.with(3, unsigned), key };
      },
    ],
    [
      "with a link that its holder has signed again",
      async ({ chain, key }) => {
        const terms = { holder: "Me", publicKey: key.x, rights: ANSWERING, expiresAt: new Date(2100, 0) };
        return { chain: await delegate(chain.slice(0, -1), key, terms), key };
      },
    ],
  ])("%s", async (_, tamper) => {
    const holder = await retailer.signOn(await retailer.signOn(await retailer.newPartner()));
    expect(await exchange(holder)).toBeUndefined();
    expect(await exchange(await tamper(holder))).toBe("GRANT_INVALID");
  });

  test("with a link spliced under a wider grant for the same key", async () => {
    const partner = await retailer.newPartner();
    const narrow = await retailer.signOn(partner, { limits: { regions: ["west"] } });
    const wide = await retailer.signOn(partner, { publicKey: narrow.key.x });
    const below = await retailer.signOn(narrow);
    expect(await exchange({ chain: [...wide.chain, below.chain.at(-1)], key: below.key })).toBe("GRANT_INVALID");
  });

  test.each([
    ["that has expired", { expiresAt: new Date(2020, 0) }],
    ["with a limit that is not known", { limits: { weekdays: ["monday"] } }],
    ["that allows none below it", { limits: { depth: 0 } }],
  ])("below a link %s", async (_, terms) => {
    expect(await exchange(await retailer.signOn(await retailer.signOn(await retailer.newPartner(), terms)))).toBe(
      "GRANT_INVALID",
    );
  });

  test("with a proof that was used before, in any spelling, or is stale", async () => {
    const partner = await retailer.newPartner();
    const proof = await signProof(partner.chain, partner.key, retailer.clock());
    const outcomes = await Promise.all([proof, proof, respell(proof)].map((each) => exchange(partner, each)));
    expect(outcomes.sort()).toEqual(["GRANT_INVALID", "GRANT_INVALID", undefined]);
    expect(
      await exchange(partner, await signProof(partner.chain, partner.key, new Date(retailer.clock() - 3 * MINUTE))),
    ).toBe("GRANT_INVALID");
  });

  test("once revoked, however its signature is spelled", async () => {
    const partner = await retailer.newPartner();
    await retailer.admin.do("grantRevoke", { grantId: partner.grantId });
    expect(await exchange(partner)).toBe("GRANT_INVALID");
    expect(await exchange({ ...partner, chain: partner.chain.with(1, respell(partner.chain[1])) })).toBe(
      "GRANT_INVALID",
    );
  });
});

test("a link cannot add a right, or act for another organisation", async () => {
  const partner = await retailer.newPartner({ rights: ["INTENTS_READ"] });
  const greedy = await retailer.delegate(partner, {
    rights: ["INTENTS_READ", "OFFERS_PUBLISH", "INTERNAL"],
    contractId: (await retailer.newPartner()).contractId,
  });
  expect(await greedy.get("{ viewer { rights organization { id } } }")).toEqual({
    rights: ["INTENTS_READ", "GRANTS_REVOKE"],
    organization: { id: partner.organizationId },
  });
});

test("the retailer's own rights cannot be granted", async () => {
  const { organizationId } = await retailer.newPartner();
  const input = { organizationId, publicKey: generateKey().x, tier: "platinum" };
  expect(await retailer.admin.refusal("contractSign", { ...input, rights: ["AUDIT_READ"] })).toBe("INVALID_INPUT");
  expect(await retailer.admin.refusal("contractSign", { ...input, organizationId: "chain" })).toBe("NOT_FOUND");
  expect(
    (await retailer.admin.get(`{ grants(organizationId: "${organizationId}") { nodes { id } } }`)).nodes,
  ).toHaveLength(1);
});

test("revoking reaches down a grant chain, and neither up nor sideways", async () => {
  const partner = await retailer.newPartner();
  const left = await retailer.delegate(partner);
  const right = await retailer.delegate(partner);
  const below = await retailer.delegate(left);
  const signedIn = () => Promise.all([partner, left, below, right].map(isSignedIn));

  for (const [caller, target] of [
    [left, partner],
    [left, right],
    [retailer.rival, left],
  ]) {
    expect(await caller.refusal("grantRevoke", { grantId: target.grantId })).toBe("FORBIDDEN");
  }
  expect(await signedIn()).toEqual([true, true, true, true]);
  await partner.do("grantRevoke", { grantId: left.grantId });
  expect(await signedIn()).toEqual([true, false, false, true]);
});

test("a grant that was signed offline can be revoked before its first use", async () => {
  const partner = await retailer.newPartner();
  const unused = await retailer.signOn(partner);
  const input = { grantId: grantId(unused.chain.at(-1)) };
  expect(await partner.refusal("grantRevoke", input)).toBe("NOT_FOUND");
  await partner.do("grantRevoke", { ...input, chain: unused.chain });
  expect(await exchange(unused)).toBe("GRANT_INVALID");
});

test("a revocation holds after a restart", async () => {
  await retailer.partner.do("grantRevoke", { grantId: retailer.grants.subcontractor });
  await retailer.restart();
  expect([await isSignedIn(retailer.partner), await isSignedIn(retailer.subcontractor)]).toEqual([true, false]);
});

test("a token and its socket end when the grant does", async () => {
  const brief = await retailer.delegate(await retailer.newPartner({ like: retailer.partner }), {
    expiresAt: new Date(+retailer.clock() + HOUR / 12),
  });
  const intents = await brief.intents();
  await (await retailer.visitor()).scan(retailer.products.printer);
  await intents.next();
  retailer.advance(6 * MINUTE);
  expect([await intents.ended(), await isSignedIn(brief)]).toEqual([4403, false]);
});

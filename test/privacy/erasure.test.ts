import { expect, test } from "vitest";
import { MINUTE } from "../../platform/runtime/clock.ts";
import { SUBGRAPH_NAMES } from "../../platform/subgraph/names.ts";
import { useCallCentres } from "../support/call-centre.ts";
import { SHAPES } from "../support/chain.ts";
import { run } from "../support/command.ts";
import { basket, offerInput, usd } from "../support/shopper.ts";

const { chain, callCentre } = useCallCentres({ shape: SHAPES[1] });

/** Every row of every table of the four databases. */
const dump = async () =>
  (
    await Promise.all(
      SUBGRAPH_NAMES.map(async (name) => (await chain.dump(name)).replace(/^/gm, `${name}.`).split("\n")),
    )
  ).flat();
const traces = async (secrets) => (await dump()).filter((row) => secrets.some((secret) => row.includes(secret)));

/** A shopper who has left a mark everywhere, in others' free text too. */
async function wellKnown() {
  const centre = await callCentre();
  const shopper = await centre.customer({}, { firstName: "Wilhelmina", email: "wq@example.org" });
  const { lastName, address } = shopper.details;
  const [agent, supervisor] = [await centre.hire(), await centre.hire("SUPERVISOR")];
  const leaseId = await agent.call("Interested", "Agreed");
  await agent.do("leaseEnd", { leaseId, outcome: "SALE", order: `Deliver to ${address}` });
  await supervisor.do("leaseOverride", { leaseId, reason: `Dr ${lastName} rang back` });

  await shopper.do("consentSet", { purpose: "OFFERS", categories: ["FIRST_NAME"], granted: true });
  await shopper.checkIn(chain.stores.west);
  await shopper.do("subscriptionAdd", { channel: "OFFERS", visitId: shopper.visitId });
  const pseudonym = await shopper.seenBy(chain.partner, chain.products.printer);
  const { firstName } = await chain.partner.get(`{ profile(pseudonym: "${pseudonym}") { firstName } }`);
  const { code } = await shopper.collect(chain.partner, chain.products.plainTv, {
    title: `For ${firstName}`,
    amountOff: usd(500),
  });
  const { receipt } = await chain.till.do(
    "basketSettle",
    basket(chain.stores.west, chain.products.plainTv, [code]),
    "receipt { id }",
  );
  const { email } = await shopper.get("{ viewer { email } }");
  const { salutation: _, ...details } = shopper.details;
  return Object.assign(shopper, {
    centre,
    pseudonym,
    receipt,
    secrets: [shopper.id, email, ...Object.values(details)],
  });
}

test("an export holds all that an erasure then removes, and the books and the audit log stay valid", async () => {
  const shopper = await wellKnown();
  const { json } = await shopper.do("dataExport", undefined, "json");
  expect(shopper.secrets.filter((secret) => !json.includes(secret))).toEqual([]);
  expect(JSON.parse(json).store.receipts).toMatchObject([{ lines: [{ discount: 500 }] }]);
  expect(new Set((await traces(shopper.secrets)).map((row) => row.split(".")[0]))).toEqual(
    new Set(["store", "identity", "privacy"]),
  );
  const books = () =>
    chain.sql("store", `SELECT * FROM "ReceiptLine" JOIN "Redemption" USING ("receiptId") WHERE "receiptId" = $1`, [
      shopper.receipt.id,
    ]);
  const before = await books();

  expect(await shopper.refusal("dataErase", { confirmation: "yes" })).toBe("INVALID_INPUT");
  expect(await shopper.do("dataErase", { confirmation: "ERASE" }, "complete")).toEqual({ complete: true });
  await expect.poll(() => shopper.errorCode("{ myDetails { email } }")).toBe("UNAUTHENTICATED");
  // To the partner, the pseudonym is like that of any shopper who shares nothing.
  expect(await chain.partner.get(`{ profile(pseudonym: "${shopper.pseudonym}") { firstName } }`)).toEqual({
    firstName: null,
  });
  expect(
    await chain.partner.refusal(
      "offerPublish",
      offerInput(shopper.pseudonym, { title: "For Wilhelmina", percentOff: 5 }),
    ),
  ).toBeUndefined();
  expect(await traces(shopper.secrets)).toEqual([expect.stringMatching(/^privacy\.Erasure/)]);

  chain.advance(2 * MINUTE);
  await expect.poll(() => traces(shopper.secrets), { interval: 500 }).toEqual([]);
  expect([before.length, await books()]).toEqual([1, before]);
  expect(await shopper.centre.report("reconciliation { sales } orders { nodes { shopper { id } } }")).toEqual({
    reconciliation: { sales: 1 },
    orders: { nodes: [{ shopper: null }] },
  });
  expect(await run(["audit", "verify", "--demo", chain.data])).toMatchObject({ status: 0 });
});

test("an erasure that is cut short finishes by itself after a restart", async () => {
  const shopper = await wellKnown();
  await chain.servers.store.stop();
  expect(await shopper.do("dataErase", { confirmation: "ERASE" }, "complete")).toEqual({ complete: false });
  await chain.stop();
  expect((await traces(shopper.secrets)).some((row) => row.startsWith("store.Receipt"))).toBe(true);

  chain.advance(2 * MINUTE);
  await chain.start();
  await expect.poll(() => traces(shopper.secrets), { interval: 500 }).toEqual([]);
});

import { expect, test } from "vitest";
import { MINUTE } from "../../../platform/runtime/clock.ts";
import { useCallCentres } from "../../support/call-centre.ts";
import { run } from "../../support/command.ts";
import { tracesIn, wellKnown } from "../../support/every-feature.ts";
import { SHAPES } from "../../support/retailer.ts";
import { offerInput } from "../../support/shopper.ts";

const { retailer, callCentre } = useCallCentres({ shape: SHAPES[1] });

const traces = (secrets) => tracesIn(retailer, secrets);

test("an export holds all that an erasure then removes, and the books and the audit log stay valid", async () => {
  const shopper = await wellKnown(retailer, callCentre);
  const { json } = await shopper.do("dataExport", undefined, "json");
  expect(shopper.secrets.filter((secret) => !json.includes(secret))).toEqual([]);
  expect(JSON.parse(json).store.receipts).toMatchObject([{ lines: [{ discount: 500 }] }]);
  expect(new Set((await traces(shopper.secrets)).map((row) => row.split(".")[0]))).toEqual(
    new Set(["store", "identity", "privacy"]),
  );
  const books = () =>
    retailer.sql("store", `SELECT * FROM "ReceiptLine" JOIN "Redemption" USING ("receiptId") WHERE "receiptId" = $1`, [
      shopper.receipt.id,
    ]);
  const before = await books();

  expect(await shopper.refusal("dataErase", { confirmation: "yes" })).toBe("INVALID_INPUT");
  expect(await shopper.do("dataErase", { confirmation: "ERASE" }, "complete")).toEqual({ complete: true });
  await expect.poll(() => shopper.errorCode("{ myDetails { email } }")).toBe("UNAUTHENTICATED");
  // To the partner, the pseudonym is like that of any shopper who shares nothing.
  expect(await retailer.partner.get(`{ profile(pseudonym: "${shopper.pseudonym}") { firstName } }`)).toEqual({
    firstName: null,
  });
  expect(
    await retailer.partner.refusal(
      "offerPublish",
      offerInput(shopper.pseudonym, { title: "For Wilhelmina", percentOff: 5 }),
    ),
  ).toBeUndefined();
  expect(await traces(shopper.secrets)).toEqual([expect.stringMatching(/^privacy\.Erasure/)]);

  retailer.advance(2 * MINUTE);
  await expect.poll(() => traces(shopper.secrets), { interval: 500 }).toEqual([]);
  expect([before.length, await books()]).toEqual([1, before]);
  expect(await shopper.centre.report("reconciliation { sales } orders { nodes { shopper { id } } }")).toEqual({
    reconciliation: { sales: 1 },
    orders: { nodes: [{ shopper: null }] },
  });
  expect(await run(["audit", "verify", "--demo", retailer.data])).toMatchObject({ status: 0 });
});

test("an erasure that is cut short finishes by itself after a restart", async () => {
  const shopper = await wellKnown(retailer, callCentre);
  await retailer.servers.store.stop();
  expect(await shopper.do("dataErase", { confirmation: "ERASE" }, "complete")).toEqual({ complete: false });
  await retailer.stop();
  expect((await traces(shopper.secrets)).some((row) => row.startsWith("store.Receipt"))).toBe(true);

  retailer.advance(2 * MINUTE);
  await retailer.start();
  await expect.poll(() => traces(shopper.secrets), { interval: 500 }).toEqual([]);
});

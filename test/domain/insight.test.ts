import fc from "fast-check";
import { expect, test } from "vitest";
import { segmentCustomers } from "../../domain/insight/segments.ts";
import { armOf, upliftOf } from "../../domain/insight/uplift.ts";
import { seededRandom } from "../../platform/runtime/random.ts";
import { fileOf, run } from "../support/command.ts";

test("with no true effect, each interval covers zero in 93 to 97% of 1,000 simulations", () => {
  const random = seededRandom(1);
  const arm = (size) =>
    armOf(
      Array.from({ length: size }, () =>
        random() < 0.12
          ? { bought: true, spend: Math.round(2000 * Math.exp(2 * random())) }
          : { bought: false, spend: 0 },
      ),
    );
  const runs = Array.from({ length: 1000 }, () => upliftOf(arm(2000), arm(500)));
  for (const measure of ["purchaseRate", "spendPerShopper"]) {
    const covered = runs.filter((each) => each[measure].low <= 0 && each[measure].high >= 0).length;
    expect(covered, measure).toSatisfy((count) => count >= 930 && count <= 970);
  }
});

test("a handful of shoppers is too early to tell, however different they are", () => {
  const all = (bought) => armOf(Array(99).fill({ bought, spend: 100 * bought }));
  expect(upliftOf(all(true), all(false))).toEqual({ verdict: "TOO_EARLY", purchaseRate: null, spendPerShopper: null });
});

test("equal values get equal scores, and a better value never a worse one", () => {
  const customer = fc.record({
    recency: fc.nat(5),
    frequency: fc.integer({ min: 1, max: 4 }),
    monetary: fc.integer({ min: -2, max: 9 }),
  });
  fc.assert(
    fc.property(fc.array(customer, { minLength: 1 }), (customers) => {
      const scored = segmentCustomers(customers);
      for (const [name, sign] of Object.entries({ recency: -1, frequency: 1, monetary: 1 })) {
        expect(
          scored.every(
            (a) =>
              a.scores[name] >= 1 &&
              a.scores[name] <= 5 &&
              scored.every((b) => sign * a[name] < sign * b[name] || a.scores[name] >= b.scores[name]),
          ),
        ).toBe(true);
      }
    }),
  );
});

test("the command counts days with a purchase, takes returns off, and leaves out lines without a customer", async () => {
  const file = await fileOf(
    "Invoice,CustomerID,InvoiceDate,StockCode,Quantity,UnitPrice\n1,1042.0,2026-03-01 09:00,A,2,10.00\n2,1042,2026-03-01 23:30,A,1,5.50\n3,1042,2026-02-01 10:00,B,1,1.00\nC4,1042,2026-03-09 10:00,A,-1,10.00\n5,,2026-03-01 10:00,A,1,10.00\n",
  );
  expect(JSON.parse((await run(["segment", file, "--json", "--currency", "GBP"])).stdout)).toMatchObject({
    customers: [{ id: "1042", lastPurchase: "2026-03-01", frequency: 2, monetary: 1650 }],
    linesWithoutCustomer: 1,
    rejected: [],
  });
});

import fc from "fast-check";
import { expect, test } from "vitest";
import { DELEGABLE_RIGHTS, delegate } from "../../../domain/grants/grant.ts";
import { limitsAllow } from "../../../domain/grants/limits.ts";
import { effectOf, verifyGrantChain } from "../../../domain/grants/verify-chain.ts";
import { generateKey } from "../../../platform/crypto/key-pairs.ts";

const WORLD = {
  regions: ["west", "east"],
  stores: ["1", "2"],
  postcodes: ["94103", "02116"],
  brands: ["lumora", "veltrix"],
  categories: ["tv", "tv/oled", "tvs"],
  data: ["SEGMENT", "EMAIL"],
};
const each = (make) => Object.fromEntries(Object.entries(WORLD).map(([name, values]) => [name, make(values)]));

const amount = fc.record({ minor: fc.nat(100), currency: fc.constant("USD") });
const link = fc.record({
  rights: fc.subarray([...DELEGABLE_RIGHTS, "AUDIT_READ"]),
  limits: fc.record(
    { ...each((values) => fc.subarray(values)), maxDiscount: amount, spending: amount, maxPercent: fc.nat(100) },
    { requiredKeys: [] },
  ),
  expiresAt: fc.integer({ min: 2030, max: 2040 }).map((year) => new Date(Date.UTC(year, 0))),
});
const action = fc.record({ ...each((values) => fc.constantFrom(...values)), off: fc.nat(60) });
const keys = Array.from({ length: 5 }, generateKey);

/** What one link says of one action, written without the code under test. */
function linkAllows({ limits }, wanted) {
  const covers = (name, allowed) => allowed === wanted[name] || (allowed === "tv" && wanted[name] === "tv/oled");
  return Object.entries(limits).every(([name, allowed]) =>
    Array.isArray(allowed) ? allowed.some((value) => covers(name, value)) : wanted.off <= (allowed.minor ?? allowed),
  );
}

test("a grant chain allows exactly what every one of its links allows", async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(link, { minLength: 1, maxLength: 4 }),
      fc.array(action, { minLength: 20 }),
      async (links, actions) => {
        let chain = [];
        for (const [depth, terms] of links.entries()) {
          chain = await delegate(chain, keys[depth], { ...terms, holder: "holder", publicKey: keys[depth + 1].x });
        }
        const verified = await verifyGrantChain(chain, keys[0].x, new Date(2026, 0));
        const { rights, limits, expiresAt } = effectOf(verified.map(({ claims }) => claims));

        expect(rights).toEqual(
          DELEGABLE_RIGHTS.filter((right) => links.every((terms) => terms.rights.includes(right))),
        );
        expect(+expiresAt).toBe(Math.min(...links.map((terms) => +terms.expiresAt)));
        for (const wanted of actions) {
          const allowed = limitsAllow(limits, {
            store: { id: wanted.stores, regions: [wanted.regions], postcode: wanted.postcodes },
            product: { brandHandle: wanted.brands, categoryHandle: wanted.categories },
            data: wanted.data,
            discount: { off: { minor: wanted.off, currency: "USD" }, priceMinor: 100 },
          });
          expect(allowed).toBe(links.every((terms) => linkAllows(terms, wanted)));
        }
      },
    ),
  );
});

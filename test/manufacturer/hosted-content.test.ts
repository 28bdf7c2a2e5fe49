import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { migrationsFolder } from "../../platform/database/format.ts";
import { migrationsIn } from "../../platform/database/migrate.ts";
import { useEndpoint } from "../support/endpoint.ts";
import { useRetailer } from "../support/retailer.ts";

const endpoint = useEndpoint();
const retailer = useRetailer({ outboundHosts: endpoint, brandRefreshSeconds: 3600 });

const HOSTED = { description: "Hosted words", specs: [{ name: "Weight", value: "9 kg" }] };
const COPIED = { description: "Copied words", specs: [{ name: "Colour", value: "Red" }] };
const NOTHING = { description: null, specs: null };
const CONTENT = "description specs { name value }";

let brands = 0;

/** A new partner that owns one new product, with `hosted` as its content. */
async function newBrand(hosted) {
  const name = `Brand ${++brands}`;
  const digits = `4000000000${String(brands).padStart(2, "0")}`;
  const sum = [...digits].reduce((total, digit, at) => total + digit * (at % 2 ? 3 : 1), 0);
  const barcode = `${digits}${(10 - (sum % 10)) % 10}`;
  const partner = await retailer.newPartner({ name, rights: ["CONTENT_MANAGE"] });
  await retailer.admin.do("productSave", { barcode, name, brand: name });
  await retailer.admin.do("brandAssign", { brand: name, organizationId: partner.organizationId });
  if (hosted) await partner.do("productContentSet", { barcode, ...hosted });

  const path = `/${brands}`;
  const product = (selection) => retailer.anonymous.get(`{ product(barcode: "${barcode}") { ${selection} } }`);
  const register = () => partner.do("brandServerRegister", { url: `http://${endpoint.host}${path}` });
  return Object.assign(partner, {
    name,
    barcode,
    path,
    register,
    shown: () => product(CONTENT),
    hosted: async () => (await product(`hostedContent { ${CONTENT} }`)).hostedContent,
    /** Makes the server give `entity` for each product, and waits for a copy. Returns the copy's problem. */
    async serves(entity) {
      endpoint.routes[path] = ({ body }, response) =>
        response.end(JSON.stringify({ data: { _entities: JSON.parse(body).variables.keys.map(() => entity) } }));
      await register();
      const state = () => partner.get("{ brandServer { refreshedAt problem } }");
      await expect.poll(async () => (await state()).refreshedAt).not.toBeNull();
      return (await state()).problem;
    },
  });
}

test("hosted content shows, field by field, wherever the brand's server gives null", async () => {
  const brand = await newBrand(HOSTED);
  for (const [entity, shown] of [
    [NOTHING, HOSTED],
    [COPIED, COPIED],
    [
      { ...NOTHING, description: "Copied words" },
      { ...HOSTED, description: "Copied words" },
    ],
    [
      { ...NOTHING, specs: COPIED.specs },
      { ...HOSTED, specs: COPIED.specs },
    ],
    [null, HOSTED],
  ]) {
    expect(await brand.serves(entity)).toBeNull();
    expect(await brand.shown()).toEqual(shown);
  }
});

test("hosted content shows until the server has answered, and while it fails", async () => {
  const brand = await newBrand(HOSTED);
  const asked = new Promise((resolve) => (endpoint.routes[brand.path] = (_, response) => resolve(response)));
  await brand.register();
  const response = await asked;
  expect(await brand.shown()).toEqual(HOSTED);
  response.end(JSON.stringify({ data: { _entities: [COPIED] } }));
  await expect.poll(brand.shown).toEqual(COPIED);

  expect(await brand.serves({ ...COPIED, specs: "none" })).toContain("not the content");
  expect(await brand.shown()).toEqual(HOSTED);
});

test("a server clears a value with empty text or an empty list, and the hosted value is kept", async () => {
  const brand = await newBrand(HOSTED);
  await brand.serves({ description: " ", specs: [] });
  expect([await brand.shown(), await brand.hosted()]).toEqual([{ description: null, specs: [] }, HOSTED]);
});

test("a brand that has a server changes its hosted content only if it says that it means the fallback", async () => {
  const brand = await newBrand(HOSTED);
  await brand.serves({ ...NOTHING, specs: COPIED.specs });
  const cleared = { barcode: brand.barcode, specs: [] };
  expect(await brand.refusal("productContentSet", cleared)).toBe("STATE_CONFLICT");
  expect(await brand.hosted()).toEqual(HOSTED);

  await brand.do("productContentSet", { ...cleared, fallback: true });
  expect(await brand.shown()).toEqual({ description: null, specs: COPIED.specs });
});

test("after the server is removed, its last copy shows until the product is edited", async () => {
  const brand = await newBrand(HOSTED);
  await brand.serves(COPIED);
  await brand.do("brandServerRemove");
  expect([await brand.shown(), await brand.hosted()]).toEqual([COPIED, HOSTED]);

  await brand.do("productContentSet", { barcode: brand.barcode, description: "Edited", specs: [] });
  expect(await brand.shown()).toEqual({ description: "Edited", specs: [] });
});

test("a brand can discard the copy, and so go back to its hosted content", async () => {
  const other = await newBrand();
  await other.serves(COPIED);
  const brand = await newBrand({ specs: HOSTED.specs });
  await brand.serves(COPIED);
  await brand.do("brandServerRemove", { discardCopy: true });
  expect([await brand.shown(), await other.shown()]).toEqual([{ ...HOSTED, description: null }, COPIED]);
});

test("a kept copy fills the gaps in the hosted content, so a second server blanks nothing either", async () => {
  const brand = await newBrand({ specs: HOSTED.specs });
  await brand.serves(COPIED);
  await brand.do("brandServerRemove");
  await brand.serves(NOTHING);
  expect(await brand.shown()).toEqual({ description: COPIED.description, specs: HOSTED.specs });
});

test("a product that changes owner loses the earlier owner's copy, and keeps its hosted content", async () => {
  const [seller, buyer] = [await newBrand(HOSTED), await newBrand()];
  const assignTo = ({ organizationId }) => retailer.admin.do("brandAssign", { brand: seller.name, organizationId });
  await seller.serves(COPIED);
  await assignTo(buyer);
  await seller.serves(COPIED);
  expect(await seller.shown()).toEqual(HOSTED);

  // The new owner's words show at once, also before the earlier owner's next copy.
  await assignTo(seller);
  await seller.serves(COPIED);
  await assignTo(buyer);
  await buyer.do("productContentSet", { barcode: seller.barcode, description: "Ours now", specs: [] });
  expect(await seller.shown()).toEqual({ description: "Ours now", specs: [] });
});

test("when the contract ends, the copy goes and the hosted content shows", async () => {
  const brand = await newBrand(HOSTED);
  await brand.serves(COPIED);
  await retailer.admin.do("grantRevoke", { grantId: brand.grantId });
  retailer.advance(3_600_000);
  await expect.poll(brand.shown).toEqual(HOSTED);
});

test("the copies that data format 1 kept among the hosted content are told apart from it", async () => {
  const [copying, stopped] = [await newBrand(COPIED), await newBrand(COPIED)];
  await copying.serves(COPIED);
  const folder = migrationsFolder("manufacturer");
  const migration = (await migrationsIn(folder)).find((name) => name.endsWith("_copied_content"));
  for (const { organizationId, barcode } of [copying, stopped]) {
    const text = `UPDATE "ProductContent" SET "copiedFrom" = $1 WHERE gtin = $2`;
    await retailer.sql("manufacturer", text, [organizationId, `0${barcode}`]);
  }
  // The migration runs again, as the role that owns the tables.
  const [{ role }] = await retailer.sql(
    "manufacturer",
    `SELECT tableowner AS role FROM pg_tables WHERE tablename = 'CopiedContent'`,
  );
  const statements = readFileSync(`${folder}/${migration}/migration.sql`, "utf8");
  await retailer.sql("manufacturer", `SET LOCAL ROLE "${role}"; DROP TABLE "CopiedContent"; ${statements}`);

  expect([await copying.shown(), await copying.hosted()]).toEqual([COPIED, NOTHING]);
  expect([await stopped.shown(), await stopped.hosted()]).toEqual([COPIED, COPIED]);
  await copying.serves(NOTHING);
  await stopped.serves(NOTHING);
  expect([await copying.shown(), await stopped.shown()]).toEqual([NOTHING, COPIED]);
});

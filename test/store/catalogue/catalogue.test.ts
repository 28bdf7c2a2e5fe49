import { expect, test } from "vitest";
import { PRODUCTS } from "../../../demo/catalogue.ts";
import { useRetailer } from "../../support/retailer.ts";
import { usd } from "../../support/shopper.ts";

const retailer = useRetailer();
const LONDON = { name: "London", region: "South East", postcode: "W1", timeZone: "Europe/London", currency: "gbp" };

const product = (barcode, selection) => retailer.anonymous.get(`{ product(barcode: "${barcode}") { ${selection} } }`);

async function importOf(...batches) {
  let importId;
  for (const rows of batches)
    ({ importId } = await retailer.admin.do("productsImport", { importId, rows, finish: "LATER" }, "importId"));
  return {
    commit: (brands) =>
      retailer.admin.attempt("productsImport", { importId, rows: [], brands }, "created updated unchanged"),
  };
}

test("a store is checked when it is created and changed", async () => {
  const { store } = await retailer.admin.do("storeCreate", LONDON, "store { id region currency }");
  expect(store).toMatchObject({ region: "south-east", currency: "GBP" });

  expect(await retailer.admin.refusal("storeCreate", LONDON)).toBe("ALREADY_EXISTS");
  for (const wrong of [{ timeZone: "Mars/Olympus" }, { timeZone: "+01:00" }, { currency: "DOL" }, { name: " " }]) {
    expect(await retailer.admin.refusal("storeCreate", { ...LONDON, name: "Other", ...wrong })).toBe("INVALID_INPUT");
  }
  const changed = await retailer.admin.do(
    "storeUpdate",
    { storeId: store.id, postcode: "W2", name: null },
    "store { name postcode }",
  );
  expect(changed.store).toEqual({ name: "London", postcode: "W2" });
});

test("a store's own price replaces the list price, which holds only in its currency", async () => {
  const { barcode } = PRODUCTS.kettle;
  const { store } = await retailer.admin.do("storeCreate", { ...LONDON, name: "Leeds" }, "store { id }");
  const prices = () =>
    product(
      barcode,
      `list: price { minor } west: price(storeId: "${retailer.stores.west}") { minor } leeds: price(storeId: "${store.id}") { minor currency }`,
    );
  expect(await prices()).toEqual({ list: { minor: 6500 }, west: { minor: 6500 }, leeds: null });

  expect(await retailer.admin.refusal("storePriceSet", { storeId: store.id, barcode, price: usd(1) })).toBe(
    "CURRENCY_MISMATCH",
  );
  const price = { minor: 5200, currency: "GBP" };
  await retailer.admin.do("storePriceSet", { storeId: store.id, barcode, price });
  expect(await prices()).toEqual({ list: { minor: 6500 }, west: { minor: 6500 }, leeds: price });
  expect(
    (await (await retailer.visitor({ store: store.id })).scan(barcode, "product { price { minor currency } }")).product,
  ).toEqual({ price });

  await retailer.admin.do("storePriceSet", { storeId: store.id, barcode });
  expect((await prices()).leeds).toBeNull();
});

test("an unknown product is null, and a barcode that cannot be right is an error", async () => {
  expect(await product("5901234123457", "name")).toBeNull();
  expect(await retailer.anonymous.errorCode(`{ product(barcode: "5901234123458") { name } }`)).toBe(
    "BARCODE_CHECK_DIGIT",
  );
});

test("an import shows nothing until it is committed, and a second one changes only what differs", async () => {
  const tissues = {
    barcode: "036000291452",
    name: "Tissues",
    brand: "Acme  Paper",
    category: "Home > Paper goods",
    price: usd(349),
  };
  const pen = { barcode: "4006381333931", name: "Pen", brand: "ACME PAPER" };
  const first = await importOf([tissues], [pen, pen]);
  expect(await product(tissues.barcode, "name")).toBeNull();
  expect(await first.commit()).toEqual({ created: 2, updated: 0, unchanged: 0, userErrors: [] });
  expect((await first.commit()).userErrors[0].code).toBe("NOT_FOUND");

  const second = await importOf([{ barcode: "0036000291452", name: "Soft tissues" }, pen]);
  expect(await second.commit()).toMatchObject({ created: 0, updated: 1, unchanged: 1 });
  expect(await product(tissues.barcode, "name brand { handle } category { handle name } price { minor }")).toEqual({
    name: "Soft tissues",
    brand: { handle: "acme-paper" },
    category: { handle: "home/paper-goods", name: "Paper goods" },
    price: { minor: 349 },
  });
});

test("an import whose brands cannot be assigned stores nothing", async () => {
  const { organizationId } = await retailer.newPartner();
  const { commit } = await importOf([{ barcode: "96385074", name: "Mints", brand: "Frost" }]);

  for (const assignment of [
    { brand: "Forst", organizationId },
    { brand: "Frost", organizationId: "chain" },
  ]) {
    expect((await commit([assignment])).userErrors[0].code).toBe("NOT_FOUND");
    expect(await product("96385074", "name")).toBeNull();
  }
  await commit([{ brand: "frost", organizationId }]);
  expect(await product("96385074", "brand { organization { id } }")).toEqual({
    brand: { organization: { id: organizationId } },
  });
});

test("pages of a list add up to the list", async () => {
  const page = (first, after) =>
    retailer.anonymous.get(
      "query($first: Int, $after: String) { products(first: $first, after: $after) { nodes { gtin } pageInfo { hasNextPage endCursor } } }",
      { first, after },
    );
  const pages = [await page(7)];
  while (pages.at(-1).pageInfo.hasNextPage) pages.push(await page(7, pages.at(-1).pageInfo.endCursor));

  expect(pages.length).toBeGreaterThan(3);
  expect(pages.flatMap(({ nodes }) => nodes)).toEqual((await page(200)).nodes);
  expect(await retailer.anonymous.errorCode("{ products(first: 201) { nodes { gtin } } }")).toBe("INVALID_INPUT");
  expect(await retailer.anonymous.errorCode(`{ products(after: "?!") { nodes { gtin } } }`)).toBe("CURSOR_INVALID");
});

test("a search takes its text as text", async () => {
  const names = async (search, category) =>
    (
      await retailer.anonymous.get(
        "query($search: String, $category: ID) { products(search: $search, category: $category) { nodes { name } } }",
        { search, category },
      )
    ).nodes.map((node) => node.name);
  expect(await names("GOOSENECK")).toEqual([PRODUCTS.kettle.name]);
  expect(await names(PRODUCTS.kettle.barcode, "home")).toEqual([PRODUCTS.kettle.name]);
  expect(await names("gooseneck", "electronics")).toEqual([]);
  expect([await names("%"), await names("_"), await names("' OR 1=1 --")]).toEqual([[], [], []]);
});

test("a plain cursor, as the first release made them, still goes on from its row", async () => {
  const { nodes } = await retailer.anonymous.get("{ products(first: 2) { nodes { gtin } } }");
  const after = Buffer.from(nodes[0].gtin).toString("base64url");
  for (const client of [retailer.anonymous, retailer.partner])
    expect((await client.get(`{ products(first: 1, after: "${after}") { nodes { gtin } } }`)).nodes).toEqual([
      nodes[1],
    ]);
});

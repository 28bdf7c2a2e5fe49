import { expect, test } from "vitest";
import { useChain } from "../support/retailer.ts";

const chain = useChain();
const specsOf = async (barcode) =>
  (await chain.anonymous.get(`{ product(barcode: "${barcode}") { specs { name value } } }`)).specs;
const specs = [{ name: "Weight", value: "9 kg" }];

test("a brand's content is joined onto the store's product", async () => {
  const input = { barcode: chain.products.plainTv, description: "New words", specs };
  const { product } = await chain.partner.do(
    "productContentSet",
    input,
    "product { name description specs { name value } }",
  );
  expect(product).toEqual({ name: "Lumora Home 40″ 4K TV", description: "New words", specs });
});

test("a partner cannot describe another's product, or one outside its grant", async () => {
  const { printer } = chain.products;
  const before = await specsOf(printer);
  const narrow = await chain.newPartner({
    like: chain.partner,
    rights: ["CONTENT_MANAGE"],
    limits: { categories: ["electronics/televisions"] },
  });

  for (const caller of [chain.rival, narrow])
    expect(await caller.refusal("productContentSet", { barcode: printer, specs })).toBe("FORBIDDEN");
  expect(await specsOf(printer)).toEqual(before);
});

test("a product that no brand has described has no specs", async () => {
  await chain.admin.do("productSave", { barcode: "96385074", name: "Mints" });
  expect(await specsOf("96385074")).toBeNull();
});

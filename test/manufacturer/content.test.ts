import { expect, test } from "vitest";
import { useRetailer } from "../support/retailer.ts";

const retailer = useRetailer();
const specsOf = async (barcode) =>
  (await retailer.anonymous.get(`{ product(barcode: "${barcode}") { specs { name value } } }`)).specs;
const specs = [{ name: "Weight", value: "9 kg" }];

test("a brand's content is joined onto the store's product", async () => {
  const input = { barcode: retailer.products.plainTv, description: "New words", specs };
  const { product } = await retailer.partner.do(
    "productContentSet",
    input,
    "product { name description specs { name value } }",
  );
  expect(product).toEqual({ name: "Lumora Home 40″ 4K TV", description: "New words", specs });
});

test("a partner cannot describe another's product, or one outside its grant", async () => {
  const { printer } = retailer.products;
  const before = await specsOf(printer);
  const narrow = await retailer.newPartner({
    like: retailer.partner,
    rights: ["CONTENT_MANAGE"],
    limits: { categories: ["electronics/televisions"] },
  });

  for (const caller of [retailer.rival, narrow])
    expect(await caller.refusal("productContentSet", { barcode: printer, specs })).toBe("FORBIDDEN");
  expect(await specsOf(printer)).toEqual(before);
});

test("a product that no brand has described has no specs", async () => {
  await retailer.admin.do("productSave", { barcode: "96385074", name: "Mints" });
  expect(await specsOf("96385074")).toBeNull();
});

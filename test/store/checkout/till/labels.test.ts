import { randomUUID } from "node:crypto";
import { expect, test } from "vitest";
import { checkDigit } from "../../../../domain/barcodes/gtin.ts";
import { useRetailer } from "../../../support/retailer.ts";
import { shopFloor } from "../../../support/shop-floor.ts";
import { usd } from "../../../support/shopper.ts";

const retailer = useRetailer();
const floor = shopFloor(retailer);
const code = (body) => body + checkDigit(body);
const stock = (barcode, minor, brand) =>
  retailer.admin.do("productSave", { barcode, name: barcode, brand, price: usd(minor) });

test("the till prices weight, price and count labels by the retailer's layouts, and takes each label back at its own price", async () => {
  expect(await retailer.admin.refusal("labelLayoutsSet", { layouts: ["DE", "FI"] })).toBe("INVALID_INPUT");
  await retailer.admin.do("labelLayoutsSet", { layouts: ["de"] });
  const cheese = code("281111000000");
  const variable = code("9952012345678");
  await Promise.all([
    stock(cheese, 1999),
    stock(code("221111000000"), 0),
    stock(code("251111000000"), 35),
    stock(variable, 400),
  ]);
  const light = code("281111000255");
  const heavy = code("281111101500");

  const sale = await floor.settle({
    [light]: 1,
    [heavy]: 2,
    [code("221111400239")]: 1,
    [code("251111900012")]: 1,
    [`(01)${variable}(3103)001250`]: 1,
  });
  expect(sale.total.minor).toBe(510 + 2 * 2999 + 239 + 420 + 500);
  expect([await floor.refund(sale, { [heavy]: 1 }), await floor.refund(sale, { [light]: 1 })]).toEqual([2999, 510]);

  const shopper = await retailer.visitor();
  const intents = await retailer.partner.intents();
  expect((await shopper.scan(heavy)).product.gtin).toBe(`0${cheese}`);
  await shopper.scan(`https://lumora.example/01/0${retailer.products.plainTv}`);
  expect((await intents.next()).product.gtin).toBe(`0${retailer.products.plainTv}`);
  expect(
    await shopper.refusal("checkoutStart", {
      visitId: shopper.visitId,
      lines: [{ barcode: light, quantity: 1 }],
      idempotencyKey: randomUUID(),
    }),
  ).toBe("PRODUCT_NOT_PRICED");
});

test("eight digits are settled by the catalogue, and by the scanner's word when it has both", async () => {
  const totalOf = async (barcode) => (await floor.settle({ [barcode]: 1 })).total.minor;
  await stock("012345000065", 100);
  expect(await totalOf("01234565")).toBe(100);
  await stock("00000001234565", 200);
  expect([
    await retailer.till.refusal("basketSettle", floor.keyed({ "01234565": 1 })),
    await totalOf("]E001234565"),
    await totalOf("]E401234565"),
  ]).toEqual(["BARCODE_AMBIGUOUS", 100, 200]);
});

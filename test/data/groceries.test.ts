import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { run } from "../support/command.ts";
import { useRetailer } from "../support/retailer.ts";
import { basket, publish } from "../support/shopper.ts";

const FILE = "../shared/data/catalogue/groceries.csv";
const BRANDS = ["Auchan", "Carrefour", "Millennium Products"];

const retailer = useRetailer({ scansPerMinute: 5000 });

test("of 1,383 real products scanned, each of three brands hears of exactly its own, and has an offer redeemed", async () => {
  const rows = parse(readFileSync(FILE), { columns: true }).map((row) => ({
    ...row,
    gtin: row.barcode.padStart(14, "0"),
  }));
  const partners = await Promise.all(BRANDS.map((name) => retailer.newPartner({ name })));
  const load = async () => {
    const assign = BRANDS.flatMap((brand) => ["--assign", `${brand}=${brand}`]);
    return JSON.parse((await run(["import", "products", FILE, "--demo", retailer.data, "--json", ...assign])).stdout);
  };
  expect(await load()).toEqual({ created: 1383, updated: 0, unchanged: 0, rejected: [] });
  expect(await load()).toEqual({ created: 0, updated: 0, unchanged: 1383, rejected: [] });

  const feeds = await Promise.all([retailer.admin, retailer.partner, ...partners].map((caller) => caller.intents()));
  const [store, bystander, ...brands] = feeds;
  const shopper = await retailer.visitor();
  for (const { barcode, gtin, price } of rows) {
    const { product } = await shopper.scan(barcode, "product { gtin price { minor } }");
    expect(product).toEqual({ gtin, price: { minor: Math.round(price * 100) } });
  }
  const heard = (events) => events.map((event) => event.product.gtin);
  expect(heard(await store.take(1383))).toEqual(rows.map((row) => row.gtin));

  for (const [index, name] of BRANDS.entries()) {
    const own = rows.filter((row) => row.brand.toLowerCase() === name.toLowerCase());
    const [{ pseudonym }] = await brands[index].take(own.length);
    const code = await shopper.accept(await publish(partners[index], pseudonym, { percentOff: 100 }));
    const sale = basket(retailer.stores.west, own[0].barcode, [code]);
    const { receipt } = await retailer.till.do("basketSettle", sale, "receipt { discount { minor } total { minor } }");

    expect(receipt).toEqual({ discount: { minor: Math.round(own[0].price * 100) }, total: { minor: 0 } });
    expect(heard(brands[index].events)).toEqual(own.map((row) => row.gtin));
  }
  expect(bystander.events).toEqual([]);
});

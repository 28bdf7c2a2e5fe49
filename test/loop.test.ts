import { describe, expect, test } from "vitest";
import { SHAPES, useRetailer } from "./support/retailer.ts";
import { basket, publish, usd } from "./support/shopper.ts";

describe.each(SHAPES)("%s", (shape) => {
  const retailer = useRetailer({ shape });

  test("a scan at the shelf becomes the store's and the brand's offers, redeemed at the till", async () => {
    const { products, stores, partner, admin, till } = retailer;
    const alice = await retailer.visitor({ segment: "loyal", shares: ["SEGMENT"] });
    await alice.do("detailsUpdate", { email: "alice@example.org" });
    const seen = "pseudonym product { name } store { name } shopper { id segment email }";
    const brand = await partner.intents(seen);
    const store = await admin.intents(seen);
    const phone = alice.offers("id state issuer { name } product { price { minor } specs { name value } }");

    const { product } = await alice.scan(products.tv, "product { gtin price { minor currency } specs { name value } }");
    expect(product).toMatchObject({ gtin: `0${products.tv}`, price: usd(89_900) });
    expect(product.specs).toContainEqual({ name: "Screen size", value: "55 in" });

    const intent = await brand.next();
    expect(intent).toMatchObject({
      store: { name: "Larkspur San Francisco" },
      product: { name: "Lumora Vista 55″ 4K TV" },
    });
    expect(intent.shopper).toEqual({ id: null, segment: "LOYAL", email: null });
    expect((await store.next()).shopper).toEqual({ id: alice.id, segment: "LOYAL", email: null });

    const [fromStore, fromBrand] = (await phone.take(2)).map((event) => event.offer);
    const joined = { state: "ISSUED", product: { price: { minor: 89_900 }, specs: product.specs } };
    expect(fromStore).toMatchObject(joined);
    expect(fromBrand).toMatchObject({ ...joined, issuer: { name: "Lumora" } });
    expect(fromStore.issuer.name).not.toBe("Lumora");

    const direct = await publish(partner, intent.pseudonym);
    expect((await phone.next()).offer.id).toBe(direct);

    await alice.do("offerView", { offerId: fromBrand.id });
    const codes = [await alice.accept(fromStore.id), await alice.accept(fromBrand.id)];
    await alice.leave();
    expect(await phone.ended()).toBe("complete");

    const sale = basket(stores.west, products.tv, codes);
    const { receipt } = await till.do("basketSettle", sale, "receipt { id discount { minor } total { minor } }");
    expect(receipt).toMatchObject({ discount: { minor: 10_000 + 3995 }, total: { minor: 75_905 } });

    const lifeOf = async (id) => (await alice.get(`{ offer(id: "${id}") { history { state store { id } } } }`)).history;
    const steps = (...states) => states.map((state) => ({ state, store: { id: stores.west } }));
    expect(await lifeOf(fromBrand.id)).toEqual(steps("ISSUED", "VIEWED", "ACCEPTED", "REDEEMED"));
    expect(await lifeOf(direct)).toEqual(steps("ISSUED", "EXPIRED"));
    expect(await alice.get("{ myPurchases { nodes { id } } }")).toEqual({ nodes: [{ id: receipt.id }] });
    expect([...phone.errors, ...brand.errors, ...store.errors]).toEqual([]);
  });

  test("subscribers who come back with a cursor after a restart miss nothing and get nothing twice", async () => {
    const { products } = retailer;
    const shopper = await retailer.visitor();
    const before = await retailer.partner.intents();
    const phoneBefore = shopper.offers();
    await shopper.scan(products.plainTv);
    const first = await before.next();
    await publish(retailer.partner, first.pseudonym);
    const firstOffer = await phoneBefore.next();
    before.close();
    phoneBefore.close();

    await shopper.scan(products.printer);
    const missedOffer = await publish(retailer.partner, first.pseudonym);
    await retailer.restart();
    await shopper.scan(products.tv);

    const resumed = retailer.partner.subscribe(
      `subscription { intents(after: "${first.cursor}") { product { gtin } } }`,
    );
    expect((await resumed.take(2)).map(({ product }) => product.gtin)).toEqual([
      `0${products.printer}`,
      `0${products.tv}`,
    ]);
    const offers = (await shopper.offers("id title", firstOffer.cursor).take(3)).map((event) => event.offer);
    expect(offers[0].id).toBe(missedOffer);
    expect(offers.slice(1).map((offer) => offer.title)).toEqual(["5% off this television", "$100 off the Vista 55″"]);
  });

  test("revoking a grant closes its holder's socket with the code that asks for a new token", async () => {
    const partner = await retailer.newPartner({ like: retailer.partner });
    const intents = await partner.intents();
    await (await retailer.visitor()).scan(retailer.products.printer);
    await intents.next();

    await retailer.admin.do("grantRevoke", { grantId: partner.grantId });
    expect(await intents.ended()).toBe(4403);
    expect(await partner.errorCode("{ intentCursor }")).toBe("UNAUTHENTICATED");
  });
});

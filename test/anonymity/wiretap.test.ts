import { afterAll, expect, test } from "vitest";
import { Client } from "../support/client.ts";
import { wiretap } from "../support/ports.ts";
import { SHAPES, useRetailer } from "../support/retailer.ts";
import { basket, offerInput, publish } from "../support/shopper.ts";

// One tap is in front of the manufacturer subgraph. The other is how its agent, and the partners here, reach the gateway.
const taps = {};
afterAll(() => Promise.all(Object.values(taps).map((tap) => tap.stop())));
const retailer = useRetailer({
  shape: SHAPES[1],
  async route(part, port) {
    if (part !== "manufacturer" && part !== "gateway") return `http://127.0.0.1:${port}`;
    taps[part] = await wiretap(port);
    return taps[part].origin;
  },
});

/** The bytes as text, and with them whatever is hidden in base64 or hex, two layers deep. */
function readable(chunks) {
  const unwrap = (text) =>
    (text.match(/[\w+/-]{16,}/g) ?? [])
      .flatMap((word) => [
        Buffer.from(word, "hex"),
        ...[0, 1, 2, 3].map((skip) => Buffer.from(word.slice(skip), "base64")),
      ])
      .map((bytes) => `${bytes.toString("latin1")} ${bytes.toString("hex")}`)
      .join("\n");
  const text = Buffer.concat(chunks).toString("latin1");
  const once = unwrap(text);
  return [text, once, unwrap(once.replace(/ [0-9a-f]+$/gm, ""))].join("\n");
}

const OFFER =
  "id title reason state expiresAt code issuer { id name } product { gtin specs { value } } history { state at store { id } }";
const INTENT = `pseudonym at expiresAt store { id name } product { gtin name description }
  shopper { id segment firstName lastName email phone postcode }`;

test("no byte that reaches a partner or the manufacturer subgraph in a full loop tells who the shopper is", async () => {
  const { products, stores } = retailer;
  const [partner, subcontractor] = [retailer.tokens.partner, retailer.tokens.subcontractor].map(
    (token) => new Client(`${taps.gateway.origin}/graphql`, token),
  );
  const details = {
    firstName: "Wilhelmina",
    lastName: "Quarrington",
    email: "wq@example.org",
    phone: "+1 415 555 0199",
    postcode: "ZX9 7QQ",
  };
  const shopper = await retailer.visitor({ segment: "TRACEABLE", shares: ["SEGMENT"] });
  await shopper.do("detailsUpdate", details);
  const feeds = [await partner.intents(INTENT), await subcontractor.intents(INTENT)];

  const { subscription } = await partner.do("subscriptionAdd", { channel: "INTENTS" }, "subscription { id }");

  // A careless app names its operation after the visit.
  const name = `Visit_${shopper.visitId.replaceAll("-", "")}`;
  await shopper.get(
    `mutation ${name}($input: ProductScanInput!) { productScan(input: $input) { product { description specs { value } } } }`,
    { input: { visitId: shopper.visitId, barcode: products.tv } },
  );
  const [{ pseudonym, cursor }, delegated] = await Promise.all(feeds.map((feed) => feed.next()));
  const phone = shopper.offers(OFFER);
  const [, fromAgent] = await phone.take(2);
  const direct = await publish(partner, pseudonym);
  await publish(subcontractor, delegated.pseudonym);
  const codes = [await shopper.accept(fromAgent.offer.id), await shopper.accept(direct)];

  const sale = basket(stores.west, [products.tv, products.tv], codes);
  const { receipt } = await retailer.till.do(
    "basketSettle",
    sale,
    "receipt { id lines { product { specs { value } } } }",
  );
  await shopper.get("{ myPurchases { nodes { lines { product { description } } } } }");
  await shopper.send("{ brandAgent { status } }");
  await shopper.leave();

  // The partner asks for all that it can think of, and provokes each refusal.
  await partner.send(
    `{ offer(id: "${direct}") { ${OFFER} } profile(pseudonym: "${pseudonym}") { id email } intentEvent(cursor: "${cursor}") { ${INTENT} } }`,
  );
  await partner.send(`{ offer(id: "${fromAgent.offer.id}") { ${OFFER} } }`);
  await partner.attempt("offerPublish", offerInput(pseudonym), `offer { ${OFFER} }`);
  await partner.attempt("offerPublish", offerInput(delegated.pseudonym));
  await partner.attempt("offerPublish", offerInput(pseudonym, { amountOff: { minor: 1, currency: "EUR" } }));
  await partner.get(
    `{ notifications(subscriptionId: "${subscription.id}") { cursor items { cursor intent { ${INTENT} } offer { id } } } }`,
  );
  await partner.get("{ offerTotals { redeemed } offerOutcomes { day } explain { links { grantId } } }");
  await partner.refusal("offerAccept", { offerId: direct });

  const toPartners = readable(taps.gateway.fromTarget);
  const toManufacturer = readable(taps.manufacturer.toTarget);
  // The taps did hear the loop, and see through the encodings.
  for (const expected of ["TRACEABLE", pseudonym, direct, "awt_"]) expect(toPartners).toContain(expected);
  for (const expected of [products.tv, '"kind":"SHOPPER"', '"kind":"PARTNER"'])
    expect(toManufacturer).toContain(expected);

  const ids = [shopper.id, shopper.visitId, receipt.id];
  const secrets = [
    ...ids,
    ...ids.map((id) => id.replaceAll("-", "")),
    ...codes,
    ...Object.values(details),
    shopper.token,
  ];
  expect(secrets.filter((secret) => toPartners.includes(secret))).toEqual([]);
  expect([...secrets, "x-client-address", "TRACEABLE"].filter((secret) => toManufacturer.includes(secret))).toEqual([]);
});

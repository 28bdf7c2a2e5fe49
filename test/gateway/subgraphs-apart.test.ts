import { expect, inject, onTestFinished, test } from "vitest";
import { SERVICE } from "../../platform/access/caller.ts";
import { keyRing } from "../../platform/crypto/keys.ts";
import { withConnection } from "../../platform/database/connect.ts";
import { provisionDatabase } from "../../platform/database/provision.ts";
import { Assertions } from "../../platform/transport/assertion.ts";
import { SHAPES, useRetailer } from "../support/retailer.ts";
import { publish } from "../support/shopper.ts";

const retailer = useRetailer({ shape: SHAPES[1] });

async function without(part) {
  await retailer.servers[part].stop();
  let back;
  const bringBack = () => (back ??= retailer.startPart(part));
  onTestFinished(bringBack);
  return bringBack;
}

test("a subgraph answers only an assertion that was made for it", async () => {
  const statusWith = async (token) => {
    const headers = { "content-type": "application/json", authorization: `Bearer ${token}` };
    return (
      await fetch(`${retailer.origins.store}/subgraphs/store`, {
        method: "POST",
        headers,
        body: '{"query":"{ __typename }"}',
      })
    ).status;
  };
  const assertion = (audience, keys) => new Assertions(audience, keys).sign(SERVICE);
  const tokens = [
    "",
    retailer.tokens.admin,
    await assertion("manufacturer", retailer.keys),
    await assertion("store", keyRing("other")),
  ];

  expect(await Promise.all(tokens.map(statusWith))).toEqual([401, 401, 401, 401]);
  expect(await statusWith(await assertion("store", retailer.keys))).toBe(200);
});

test("a subgraph's role cannot enter another's database", async () => {
  const own = await provisionDatabase(inject("postgresUrl"), `${retailer.prefix}_manufacturer`, retailer.keys);
  const enter = (url) => withConnection(url, async () => "entered");
  expect(await enter(own)).toBe("entered");
  await expect(enter(new URL(`/${retailer.prefix}_privacy`, own).href)).rejects.toThrow("permission denied");
});

test("without the manufacturer a scan has no specs, and its agent answers when it is back", async () => {
  const bringBack = await without("manufacturer");
  const shopper = await retailer.visitor();
  const { data, errors } = await shopper.send(
    `mutation { productScan(input: { visitId: "${shopper.visitId}", barcode: "${retailer.products.tv}" }) { product { name specs { name } } } }`,
  );
  expect(data.productScan.product).toEqual({ name: "Lumora Vista 55″ 4K TV", specs: null });
  expect(JSON.stringify(errors)).not.toMatch(/127\.0\.0\.1|ECONNREFUSED|manufacturer/);

  await bringBack();
  expect((await shopper.offers().take(2))[1].offer.title).toBe("$100 off the Vista 55″");
});

test("without the privacy subgraph personal fields are null, and offers still flow", async () => {
  const shopper = await retailer.visitor({ segment: "LOYAL", shares: ["SEGMENT"] });
  await without("privacy");
  const intents = await retailer.partner.intents("pseudonym shopper { segment }");
  await shopper.scan(retailer.products.plainTv);
  const intent = await intents.next();

  expect(intent.shopper).toEqual({ segment: null });
  expect(await publish(retailer.partner, intent.pseudonym)).toBe((await shopper.offers().next()).offer.id);
});

test("when the store goes, a subscriber is told to come back rather than left waiting", async () => {
  const intents = await retailer.partner.intents();
  await (await retailer.visitor()).scan(retailer.products.printer);
  await intents.next();
  await without("store");
  expect(await intents.ended()).toBe(1013);
});

test("a revocation that the gateway did not hear of ends the socket when identity is back", async () => {
  const partner = await retailer.newPartner({ like: retailer.partner });
  const intents = await partner.intents();
  await (await retailer.visitor()).scan(retailer.products.printer);
  await intents.next();

  const bringBack = await without("identity");
  await retailer.sql("identity", `UPDATE "Grant" SET "revokedAt" = now() WHERE id = $1`, [partner.grantId]);
  await bringBack();
  expect(await intents.ended()).toBe(4403);
});

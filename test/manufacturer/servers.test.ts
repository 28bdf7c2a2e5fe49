import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { afterAll, expect, inject, test } from "vitest";
import { Client } from "../support/client.ts";
import { start, temporaryFolder, whenReady } from "../support/command.ts";
import { useEndpoint } from "../support/endpoint.ts";
import { freePorts, wiretap } from "../support/ports.ts";
import { useRetailer } from "../support/retailer.ts";
import { usd } from "../support/shopper.ts";

const RIGHTS = ["INTENTS_READ", "OFFERS_PUBLISH", "CONTENT_MANAGE", "BRAND_CAMPAIGNS_MANAGE"];
const ports = await freePorts(2);
const taps = await Promise.all(ports.map(wiretap));
afterAll(() => Promise.all(taps.map((tap) => tap.stop())));

const endpoint = useEndpoint();
const outboundHosts = { toString: () => [endpoint.host, ...taps.map((tap) => new URL(tap.origin).host)].join() };
const retailer = useRetailer({ outboundHosts, brandRefreshSeconds: 1 });

async function brandOf(name, ...barcodes) {
  const partner = await retailer.newPartner({ name, rights: RIGHTS });
  for (const barcode of barcodes)
    await retailer.admin.do("productSave", { barcode, name, brand: name, price: usd(500) });
  await retailer.admin.do("brandAssign", { brand: name, organizationId: partner.organizationId });
  return partner;
}

const described = (barcode) =>
  expect.poll(
    async () => (await retailer.anonymous.get(`{ product(barcode: "${barcode}") { description } }`)).description,
  );

test("two brands run their own subgraphs, see only their own keys, and one's death leaves scans and the other's offers", async () => {
  const catalogue = { Acme: ["036000291452", "96385074"], Zenith: ["4006381333931"] };
  const [acme, zenith] = await Promise.all(
    Object.entries(catalogue).map(async ([name, barcodes], index) => {
      const partner = await brandOf(name, ...barcodes);
      for (const barcode of barcodes.slice(1))
        await partner.do("productContentSet", { barcode, description: "Hosted", specs: [] });
      const data = await temporaryFolder();
      await writeFile(join(data, "key"), JSON.stringify(partner.key));
      const flags = {
        url: retailer.url,
        key: join(data, "key"),
        data,
        port: ports[index],
        "public-url": `${taps[index].origin}/graphql`,
        "database-url": inject("postgresUrl"),
        "database-prefix": `${retailer.prefix}_${index}`,
      };
      const server = await whenReady(
        start(["brand", "serve", ...Object.entries(flags).map(([flag, value]) => `--${flag}=${value}`)]),
      );

      const content = { barcode: barcodes[0], description: `By ${name}`, specs: [] };
      expect([
        await new Client(server.url).refusal("productContentSet", content),
        await partner.refusal("productContentSet", content),
      ]).toEqual(["UNAUTHENTICATED", "STATE_CONFLICT"]);
      const owner = new Client(server.url, (await readFile(join(data, "token"), "utf8")).trim());
      await owner.do("productContentSet", content);
      await partner.do("campaignCreate", { title: `From ${name}`, percentOff: 10, conditions: {} });
      await expect.poll(() => owner.get("{ brandAgent { status } }")).toEqual({ status: "RUNNING" });
      await described(barcodes[0]).toBe(`By ${name}`);
      return { server, barcodes };
    }),
  );
  const first = await retailer.visitor();
  for (const { barcodes } of [acme, zenith]) await first.scan(barcodes[0], "product { description }");
  expect((await first.offers().take(2)).map(({ offer }) => offer.title).sort()).toEqual(["From Acme", "From Zenith"]);

  // The brand has not moved this description to its server.
  await described(acme.barcodes[1]).toBe("Hosted");
  await acme.server.stop("SIGKILL");
  await described(acme.barcodes[0]).toBeNull();
  const second = await retailer.visitor();
  expect((await second.scan(acme.barcodes[0], "product { name description }")).product).toEqual({
    name: "Acme",
    description: null,
  });
  expect((await second.scan(zenith.barcodes[0], "product { description }")).product).toEqual({
    description: "By Zenith",
  });
  expect((await second.offers().next()).offer.title).toBe("From Zenith");

  // Every request that a brand ever got is the same one, for all of its own products.
  for (const [index, { barcodes }] of [acme, zenith].entries()) {
    const asked = Buffer.concat(taps[index].toTarget).toString().split("POST ").slice(1);
    expect([...new Set(asked)].map((request) => request.match(/\d{14}/g).sort())).toEqual([
      barcodes.map((code) => code.padStart(14, "0")).sort(),
    ]);
  }
});

test("a server that lies or hangs loses its own content, and touches nobody else's", async () => {
  const partner = await brandOf("Fibber", "5901234123457");
  const says = (...entities) =>
    (endpoint.routes["/graphql"] = (_, response) => response.end(JSON.stringify({ data: { _entities: entities } })));
  const honest = { gtin: `0${retailer.products.tv}`, description: "Fine", specs: [] };
  const url = `http://${endpoint.host}/graphql`;
  expect(await (await retailer.delegate(partner, { rights: RIGHTS })).refusal("brandServerRegister", { url })).toBe(
    "FORBIDDEN",
  );
  expect(await partner.refusal("brandServerRegister", { url: retailer.url })).toBe("HOST_NOT_ALLOWED");
  await partner.do("brandServerRegister", { url });

  const faults = [
    () => says(honest, honest),
    () => says({ ...honest, specs: "none" }),
    () => (endpoint.routes["/graphql"] = () => undefined),
  ];
  for (const goWrong of faults) {
    says(honest);
    await described("5901234123457").toBe("Fine");
    goWrong();
    await described("5901234123457").toBeNull();
  }
  expect(await partner.get("{ brandServer { problem } }")).toEqual({ problem: "No answer within 5 seconds" });
  await described(retailer.products.tv).toContain("55-inch");
});

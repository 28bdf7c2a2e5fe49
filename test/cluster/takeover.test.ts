import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { randomSecret } from "../../platform/crypto/secrets.ts";
import { startScratchPostgres } from "../../scripts/scratch-postgres.ts";
import { Client } from "../support/client.ts";
import { serve, temporaryFolder, variablesFor } from "../support/command.ts";
import { useEndpoint } from "../support/endpoint.ts";
import { Shopper } from "../support/shopper.ts";

const endpoint = useEndpoint();

test("of two whole servers one runs each agent and webhook, and the other takes over when it is killed", async () => {
  const postgres = await startScratchPostgres();
  const data = await temporaryFolder();
  onTestFinished(() => postgres.stop());
  const env = variablesFor({ secret: randomSecret(), databaseUrl: postgres.url, outboundHosts: endpoint.host });
  const first = await serve(["--demo", "--data", data], { env });
  const { tokens, stores, products } = JSON.parse(await readFile(join(data, "demo.json"), "utf8"));
  await new Client(first.url, tokens.partner).do("webhookAdd", { url: `http://${endpoint.host}/hook` });

  async function scanAt(server) {
    const shopper = new Shopper(server, tokens.shopper2);
    await shopper.checkIn(stores.west);
    await shopper.scan(products.tv);
    const issuers = async () =>
      (await shopper.get("{ currentVisit { offers { issuer { name } } } }")).offers.map(({ issuer }) => issuer.name);
    await expect.poll(issuers, { timeout: 30_000 }).toEqual(["Larkspur", "Lumora"]);
  }
  const deliveries = () => endpoint.received.map(({ headers }) => headers["webhook-id"]);

  // An agent that has answered has its lease, so the first server is the one that runs it.
  await scanAt(first);
  const second = await serve([], { env });
  for (const server of [second, first, second]) await scanAt(server);
  await expect.poll(() => new Set(deliveries()).size).toBe(4);
  expect(deliveries()).toHaveLength(4);

  await first.stop("SIGKILL");
  await scanAt(second);
  await expect.poll(() => new Set(deliveries()).size, { timeout: 60_000 }).toBe(5);
});

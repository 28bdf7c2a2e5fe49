import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { SHAPES, useChain } from "../support/chain.ts";
import { useEndpoint } from "../support/endpoint.ts";

/** Long enough for a webhook to be claimed a few times. */
const SEVERAL_TURNS_MS = 700;

const endpoint = useEndpoint();

describe("in one process", () => {
  const chain = useChain({ outboundHosts: endpoint });

  test("background jobs end before the gateway or any subgraph does, so a slow stop fails none of them", async () => {
    await chain.partner.do("webhookAdd", { url: `http://${endpoint.host}/slow-stop` });

    // The manufacturer subgraph cannot stop until it has written to this table.
    await chain.connected("manufacturer", async (client) => {
      await client.query(`BEGIN; LOCK TABLE "Agent"`);
      const stopped = chain.stop();
      await sleep(SEVERAL_TURNS_MS);
      const { status } = await fetch(new URL("/ready", chain.url)).finally(() => client.query("COMMIT"));
      await stopped;
      expect(status).toBe(503);
    });

    const [webhook] = await chain.sql("store", `SELECT "dueAt" <= $1 AS "isDue" FROM "Webhook"`, [chain.clock()]);
    expect(webhook).toEqual({ isDue: true });
  });
});

describe("in several processes", () => {
  const chain = useChain({ shape: SHAPES[1], outboundHosts: endpoint });

  test("a webhook goes on when the identity subgraph is back, without waiting for its lease to end", async () => {
    await chain.partner.do("webhookAdd", { url: `http://${endpoint.host}/identity-restart` });
    await chain.servers.identity.stop();
    await sleep(SEVERAL_TURNS_MS);
    await chain.startPart("identity");

    await (await chain.visitor()).scan(chain.products.printer);
    await expect.poll(() => endpoint.received.filter(({ path }) => path === "/identity-restart")).toHaveLength(1);
  });
});

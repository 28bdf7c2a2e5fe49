import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { useCallCentres } from "../support/call-centre.ts";
import { useEndpoint } from "../support/endpoint.ts";
import { SHAPES, useRetailer } from "../support/retailer.ts";

/** Long enough for a webhook to be claimed a few times. */
const SEVERAL_TURNS_MS = 700;

const endpoint = useEndpoint();

describe("in one process", () => {
  const retailer = useRetailer({ outboundHosts: endpoint });

  test("background jobs end before the gateway or any subgraph does, so a slow stop fails none of them", async () => {
    await retailer.partner.do("webhookAdd", { url: `http://${endpoint.host}/slow-stop` });

    // The manufacturer subgraph cannot stop until it has written to this table.
    await retailer.connected("manufacturer", async (client) => {
      await client.query(`BEGIN; LOCK TABLE "Agent"`);
      const stopped = retailer.stop();
      await sleep(SEVERAL_TURNS_MS);
      const { status } = await fetch(new URL("/ready", retailer.url)).finally(() => client.query("COMMIT"));
      await stopped;
      expect(status).toBe(503);
    });

    const [webhook] = await retailer.sql("store", `SELECT "dueAt" <= $1 AS "isDue" FROM "Webhook"`, [retailer.clock()]);
    expect(webhook).toEqual({ isDue: true });
  });
});

describe("with a partner's server that does not answer", () => {
  const { retailer, endpoint: partners, callCentre } = useCallCentres();
  const calledAt = (path) => new Promise((resolve) => (partners.routes[path] = (_, response) => resolve(response)));

  test("a request whose client has gone still writes its audit record", async () => {
    const centre = await callCentre();
    const [, agent] = [await centre.customer(), await centre.hire()];
    const called = calledAt(centre.path);
    const leaving = new AbortController();
    fetch(retailer.url, {
      method: "POST",
      headers: { "content-type": "application/json", authorization: `Bearer ${agent.token}` },
      body: JSON.stringify({
        query: `mutation { leaseTake(input: { campaignId: "${centre.campaignId}" }) { lease { id } } }`,
      }),
      signal: leaving.signal,
    }).catch(() => undefined);
    const dialler = await called;
    leaving.abort();

    const stopped = retailer.stop();
    await sleep(SEVERAL_TURNS_MS);
    dialler.writeHead(503).end();
    await stopped;
    await retailer.start();
    const refusals = await retailer.sql("privacy", `SELECT reasons FROM "AuditRecord" WHERE operation = 'PROCEED'`);
    expect(refusals).toEqual([{ reasons: ["DIALLER_UNAVAILABLE"] }]);
  });

  test("the download of a user model is given up, and is due again at once", async () => {
    const supplier = await retailer.newPartner({ rights: ["USER_MODELS_SHARE"] });
    const called = calledAt("/model");
    const url = `http://${partners.host}/model`;
    await supplier.do("identificationSystemSave", { source: "RDF_XML", properties: ["email"], url });
    await called;
    await retailer.stop();
    const state = `SELECT problem, "dueAt" <= $1 AS "isDue" FROM "IdentificationSystem" WHERE url = $2`;
    expect(await retailer.sql("privacy", state, [retailer.clock(), url])).toEqual([{ problem: null, isDue: true }]);
  });
});

describe("in several processes", () => {
  const retailer = useRetailer({ shape: SHAPES[1], outboundHosts: endpoint });

  test("a webhook goes on when the identity subgraph is back, without waiting for its lease to end", async () => {
    await retailer.partner.do("webhookAdd", { url: `http://${endpoint.host}/identity-restart` });
    await retailer.servers.identity.stop();
    await sleep(SEVERAL_TURNS_MS);
    await retailer.startPart("identity");

    await (await retailer.visitor()).scan(retailer.products.printer);
    await expect.poll(() => endpoint.received.filter(({ path }) => path === "/identity-restart")).toHaveLength(1);
  });
});

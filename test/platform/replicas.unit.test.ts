import { expect, onTestFinished, test } from "vitest";
import { keyRing } from "../../platform/crypto/keys.ts";
import { ask } from "../../platform/transport/ask.ts";
import { remoteSubgraph } from "../../platform/transport/http-client.ts";
import { useEndpoint } from "../support/endpoint.ts";

const staying = useEndpoint();
const stopping = useEndpoint();

test("a replica that says it is stopping gets no more requests, unless no other takes them", async () => {
  const answer = (status, headers) => (_, response) => response.writeHead(status, headers).end('{"data":{}}');
  staying.routes["/subgraphs/store"] = answer(200);
  stopping.routes["/subgraphs/store"] = answer(200, { connection: "close" });
  const store = remoteSubgraph("store", [`http://${staying.host}`, `http://${stopping.host}`], keyRing("test"));
  onTestFinished(() => store.stop());
  const change = () => ask(store, { text: "mutation { a }" }, {});

  for (let sent = 0; sent < 10; sent++) await change();
  expect([staying.received.length, stopping.received.length]).toEqual([9, 1]);
  staying.routes["/subgraphs/store"] = answer(503);
  await change();
  expect(stopping.received).toHaveLength(2);
});

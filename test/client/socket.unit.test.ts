import { once } from "node:events";
import { createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { subscribeOnce } from "../../client/socket.ts";

test("a subscription that is stopped before the server has answered its handshake closes its connection", async () => {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close());
  const stopping = new AbortController();
  const endpoint = { url: `http://127.0.0.1:${server.address().port}/graphql`, token: "any", signal: stopping.signal };

  const first = subscribeOnce(endpoint, "subscription { intents { cursor } }", {}).next();
  const [connection] = await once(server, "connection");
  onTestFinished(() => connection.destroy());
  await once(connection, "data");
  stopping.abort();

  expect(await first).toEqual({ done: true, value: undefined });
  await expect.poll(() => connection.closed).toBe(true);
});

import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { afterAll, beforeAll } from "vitest";

/**
 * A partner's HTTP server on loopback. `routes[path](request, response)` handles a request. Other paths get status 204.
 */
export function useEndpoint() {
  const endpoint = { routes: {}, received: [] };
  const server = createServer(async (incoming, response) => {
    const request = { path: incoming.url, headers: incoming.headers, body: await text(incoming) };
    endpoint.received.push(request);
    (endpoint.routes[request.path] ?? (() => response.writeHead(204).end()))(request, response);
  });
  beforeAll(async () => {
    await once(server.listen(0, "127.0.0.1"), "listening");
    endpoint.host = `127.0.0.1:${server.address().port}`;
  });
  afterAll(() => {
    server.closeAllConnections();
    server.close();
  });
  endpoint.hangUp = () => server.closeAllConnections();
  // Lets a test pass the endpoint as a host setting. The host is known by the time that the settings are read.
  endpoint.toString = () => endpoint.host;
  return endpoint;
}

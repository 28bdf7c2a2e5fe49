import { build } from "vite";
import { beforeAll, expect, test } from "vitest";
import { useEndpoint } from "../support/endpoint.ts";
import { useRetailer } from "../support/retailer.ts";
import { useBrowser } from "./browser.ts";

const listed = useEndpoint();
const unlisted = useEndpoint();
// The port is known only by the time that the settings are read.
const retailer = useRetailer({ corsOrigins: { toString: () => `http://${listed.host}` } });
const open = useBrowser();

beforeAll(async () => {
  const { output } = await build({
    configFile: false,
    logLevel: "silent",
    build: { write: false, minify: false, rolldownOptions: { input: "test/browser/other-origin-app.ts" } },
  });
  const serve = (type, body) => (_, response) => response.writeHead(200, { "content-type": type }).end(body);
  for (const { routes } of [listed, unlisted]) {
    routes["/"] = serve("text/html", '<!doctype html><script type="module" src="/app.js"></script>');
    routes["/app.js"] = serve("text/javascript", output[0].code);
  }
});

/** Opens the app, and notes each request's method and whether it had the query's text. */
async function openApp({ host }) {
  const page = await open(`http://${host}/`, { alsoCalls: new URL(retailer.url).origin });
  const requests = [];
  page.on("request", (request) => {
    if (request.url().startsWith(retailer.url))
      requests.push(`${request.method()} ${request.postDataJSON()?.query ? "text" : "hash"}`);
  });
  const call = (name, input) =>
    page.evaluate(([name, input]) => window.app[name](input), [name, { url: retailer.url, ...input }]);
  return { page, call, requests };
}

test("Apollo Client on a listed origin queries, scans and hears an offer, with persisted queries", async () => {
  const { token, visitId } = await retailer.visitor();
  const { call, requests } = await openApp(listed);
  const input = { token, visitId, barcode: retailer.products.tv };
  for (const _ of [1, 2]) expect(await call("nameOf", input)).toBe("Lumora Vista 55″ 4K TV");
  expect(requests).toEqual(["GET hash", "POST text", "GET hash"]);
  expect(await call("offerAfterScan", input)).toBe("5% off this television");
});

test("the page can read a refusal and its request id, and cannot read the demo's routes", async () => {
  const { page, call } = await openApp(listed);
  expect(await call("nameOf", { token: "awt_unknown", barcode: retailer.products.tv })).toMatchObject({
    status: 401,
    requestId: expect.any(String),
  });
  const cast = new URL("/demo/cast", retailer.url).href;
  expect((await fetch(cast)).status).toBe(200);
  await expect(page.evaluate((url) => fetch(url), cast)).rejects.toThrow("Failed to fetch");
});

test("the same app on another origin gets no answer", async () => {
  const { call } = await openApp(unlisted);
  const answer = await call("nameOf", { token: retailer.tokens.shopper, barcode: retailer.products.tv });
  expect(answer.message).toBe("Failed to fetch");
});

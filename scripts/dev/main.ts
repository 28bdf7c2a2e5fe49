// `npm run dev`: serves the demo, restarts the server when its source changes, and hot-reloads the pages.
// Vite listens on the public port. It serves the pages from their source, and passes all other requests on to the server.
import { existsSync } from "node:fs";
import type { IncomingMessage } from "node:http";
import { extname, join, relative, resolve } from "node:path";
import { parseArgs } from "node:util";
import react from "@vitejs/plugin-react";
import { createServer } from "vite";
import { stopSignal } from "../../cli/stop-signal.ts";
import { messageOf } from "../../platform/errors/operator-error.ts";
import { freePort } from "../../platform/runtime/free-port.ts";
import { DEFAULT_DEMO_FOLDER, DEFAULT_PORT } from "../../server/settings.ts";
import { COMPOSED_SCHEMAS, DemoProcess } from "./demo-process.ts";

const SERVER_SOURCES = "cli client demo domain gateway importer platform prisma schema server subgraphs".split(" ");
/** The server's own routes that a browser may open as a page. */
const SERVER_ROUTES = /^\/(graphql|demo|files|pos|logo|health|ready)\b/;

const { values: flags } = parseArgs({
  options: {
    port: { type: "string", default: `${DEFAULT_PORT}` },
    data: { type: "string", default: DEFAULT_DEMO_FOLDER },
  },
});
const origin = `http://127.0.0.1:${flags.port}`;
const demo = new DemoProcess({ dataFolder: flags.data, port: await freePort(), publicOrigin: origin });

/** The URL under which Vite should serve a request itself, or undefined to pass it on to the server. */
function servedByVite({ url = "/", headers }: IncomingMessage): string | undefined {
  const { pathname } = new URL(url, origin);
  if (/^\/(@|node_modules\/)/.test(pathname) || (extname(pathname) && existsSync(join("web", pathname)))) return url;
  if (!headers.accept?.includes("text/html") || SERVER_ROUTES.test(pathname)) return undefined;
  return pathname === "/graphiql" ? "/graphiql.html" : "/index.html";
}

/** A request for the server waits while the server restarts, so that an open page sees no error. */
const waitForServer = (): Promise<undefined> => demo.settled().then(() => undefined);

function needsRestart(file: string): boolean {
  const [folder = "", name = ""] = relative(".", file).split(/[\\/]/);
  if (folder === "schema" && COMPOSED_SCHEMAS.includes(name)) return false;
  // A page's operations are generated code, and the gateway knows them too.
  return folder === "web"
    ? file.endsWith(".graphql")
    : SERVER_SOURCES.includes(folder) && /\.(ts|graphql|prisma|sql)$/.test(file);
}

const vite = await createServer({
  root: "web",
  configFile: false,
  cacheDir: resolve("node_modules/.vite-pages"),
  plugins: [react()],
  server: {
    host: "127.0.0.1",
    port: Number(flags.port),
    strictPort: true,
    proxy: {
      "/graphql": { target: demo.origin, ws: true, bypass: waitForServer },
      "/": { target: demo.origin, bypass: (request) => servedByVite(request) ?? waitForServer() },
    },
  },
});
await vite.listen().catch((error: unknown) => {
  console.error(`${messageOf(error)}. For another port and folder, add \`-- --port 4100 --data DIR\`.`);
  process.exit(1);
});
// Vite would exit at once on this signal, and leave the server running.
process.removeAllListeners("SIGTERM");
const stopped = stopSignal();
vite.watcher
  .add(SERVER_SOURCES.map((folder) => resolve(folder)))
  .on("all", (_, file) => needsRestart(file) && demo.restart());
demo.restart();

await stopped;
await vite.close();
await demo.stop();

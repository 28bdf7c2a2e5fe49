// `npm run dev`: serves the demo, restarts the server when its source changes, and hot-reloads the pages.
// Vite listens on the public port. It serves the pages from their source, and passes all other requests on to the server.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { copyFile } from "node:fs/promises";
import type { IncomingMessage } from "node:http";
import { extname, join, relative, resolve } from "node:path";
import { parseArgs } from "node:util";
import react from "@vitejs/plugin-react";
import { createServer } from "vite";
import { stopSignal } from "../cli/stop-signal.ts";
import { freePort } from "../platform/runtime/free-port.ts";

const SERVER_SOURCES = "cli client demo domain gateway importer platform prisma schema server subgraphs".split(" ");
const COMPOSED_SCHEMAS = ["api.graphql", "supergraph.graphql"];
/** The server's own routes that a browser may open as a page. */
const SERVER_ROUTES = /^\/(graphql|demo|files|pos|logo|health|ready)\b/;

const { values: flags } = parseArgs({
  options: { port: { type: "string", default: "4000" }, data: { type: "string", default: ".aislewise/dev" } },
});
const origin = `http://127.0.0.1:${flags.port}`;
const serverPort = await freePort();
let server: ChildProcess | undefined;

/** The URL under which Vite should serve a request itself, or undefined to pass it on to the server. */
function servedByVite({ url = "/", headers }: IncomingMessage): string | undefined {
  const { pathname } = new URL(url, origin);
  if (/^\/(@|node_modules\/)/.test(pathname) || (extname(pathname) && existsSync(join("web", pathname)))) return url;
  if (!headers.accept?.includes("text/html") || SERVER_ROUTES.test(pathname)) return undefined;
  return pathname === "/graphiql" ? "/graphiql.html" : "/index.html";
}

async function stopServer(): Promise<void> {
  if (server?.exitCode === null && server.kill()) await once(server, "exit");
}

/** Builds what has changed, and starts the server again. After a failed build, the next change starts it. */
async function restartServer(): Promise<void> {
  await stopServer();
  const build = spawn(process.execPath, ["scripts/ready.mjs", "server"], { stdio: "inherit" });
  const [status] = await once(build, "exit");
  if (status !== 0) return console.error("The build failed. Waiting for a change.");
  // The gateway reads the committed supergraph, so this does the work of `npm run schema`.
  for (const file of COMPOSED_SCHEMAS) await copyFile(join("generated/schema", file), join("schema", file));

  const serve = ["serve", "--demo", "--data", flags.data, "--port", `${serverPort}`, "--public-url", origin];
  server = spawn(process.execPath, ["dist/cli/main.js", ...serve], { stdio: ["ignore", "pipe", "inherit"] });
  // The server prints its own port, which has no hot reloading.
  server.stdout?.setEncoding("utf8").on("data", (text: string) => {
    process.stdout.write(text.replaceAll(`http://127.0.0.1:${serverPort}`, origin));
  });
}

let restarts = Promise.resolve();
let isRestartQueued = false;

/** Changes that come while the server restarts lead to one more restart. */
function queueRestart(): void {
  if (isRestartQueued) return;
  isRestartQueued = true;
  restarts = restarts.then(() => {
    isRestartQueued = false;
    return restartServer();
  });
}

function needsRestart(file: string): boolean {
  const [folder = "", name = ""] = relative(".", file).split(/[\\/]/);
  if (folder === "schema" && COMPOSED_SCHEMAS.includes(name)) return false;
  // A page's operations are generated code, and the gateway knows them too.
  return folder === "web"
    ? file.endsWith(".graphql")
    : SERVER_SOURCES.includes(folder) && /\.(ts|graphql|prisma|sql)$/.test(file);
}

const target = `http://127.0.0.1:${serverPort}`;
const vite = await createServer({
  root: "web",
  configFile: false,
  cacheDir: resolve("node_modules/.vite-pages"),
  plugins: [react()],
  server: {
    host: "127.0.0.1",
    port: Number(flags.port),
    strictPort: true,
    proxy: { "/graphql": { target, ws: true }, "/": { target, bypass: servedByVite } },
  },
});
await vite.listen();
// Vite would exit at once on this signal, and leave the server running.
process.removeAllListeners("SIGTERM");
const stopped = stopSignal();
vite.watcher
  .add(SERVER_SOURCES.map((folder) => resolve(folder)))
  .on("all", (_, file) => needsRestart(file) && queueRestart());
queueRestart();

await stopped;
await vite.close();
await restarts;
await stopServer();

import fastifyStatic from "@fastify/static";
import type { FastifyInstance, FastifyReply } from "fastify";
import { packagePath } from "../platform/runtime/package-root.ts";
import type { Subgraph } from "../platform/transport/subgraph.ts";
import { serveBranding } from "./branding.ts";

const ROOT = packagePath("dist", "web");

/** The web apps. They share one HTML document, which loads only the code of the requested app. */
const APPS = ["/shop", "/staff", "/console", "/partner", "/agent", "/till"];

/**
 * The Content Security Policy. Nothing is loaded from another host, and scripts and styles must be files of this
 * package.
 */
const POLICY = {
  "default-src": "'none'",
  // The barcode reader is WebAssembly. This allows compiling WebAssembly, but does not allow `eval`.
  "script-src": "'self' 'wasm-unsafe-eval'",
  "style-src": "'self'",
  "img-src": "'self' data:",
  "connect-src": "'self'",
  "manifest-src": "'self'",
  "base-uri": "'none'",
  "form-action": "'self'",
  "frame-ancestors": "'none'",
};

/** GraphiQL's editor writes styles into the page, and its fonts are inline. */
const GRAPHIQL_POLICY = {
  ...POLICY,
  "script-src": "'self'",
  "style-src": "'self' 'unsafe-inline'",
  "font-src": "data:",
};

export async function servePages(
  app: FastifyInstance,
  identity: Subgraph,
  issuerHosts: readonly string[],
): Promise<void> {
  app.addHook("onRequest", async (_, reply) => {
    reply.headers({ "x-content-type-options": "nosniff", "referrer-policy": "no-referrer" });
  });
  // These files can be cached for ever, because their names change with their contents.
  await app.register(fastifyStatic, {
    root: `${ROOT}/assets`,
    prefix: "/assets/",
    immutable: true,
    maxAge: "1y",
    preCompressed: true,
  });
  serveBranding(app, identity);

  // A phone fetches membership proofs directly from an outside issuer, so that the retailer never sees the member's
  // key.
  const policy = { ...POLICY, "connect-src": [POLICY["connect-src"], ...issuerHosts].join(" ") };
  for (const path of ["/", ...APPS, ...APPS.map((base) => `${base}/*`)]) {
    app.get(path, (_, reply) => sendPage(reply, "index.html", policy));
  }
  app.get("/graphiql", (_, reply) => sendPage(reply, "graphiql.html", GRAPHIQL_POLICY));
}

function sendPage(reply: FastifyReply, file: string, policy: Record<string, string>): FastifyReply {
  const directives = Object.entries(policy).map(([name, sources]) => `${name} ${sources}`);
  return reply
    .headers({ "content-security-policy": directives.join("; "), "cache-control": "no-cache" })
    .sendFile(file, ROOT, { cacheControl: false });
}

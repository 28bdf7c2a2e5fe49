import fastifyStatic from "@fastify/static";
import type { FastifyInstance, FastifyReply } from "fastify";
import { packagePath } from "../platform/runtime/package-root.ts";

const ROOT = packagePath("dist", "web");

/** Nothing is loaded from another host, and no script runs that is not a file of the package. */
const POLICY = {
  "default-src": "'none'",
  "script-src": "'self'",
  "style-src": "'self'",
  "img-src": "'self' data:",
  "font-src": "'self'",
  "connect-src": "'self'",
  "base-uri": "'none'",
  "form-action": "'self'",
  "frame-ancestors": "'none'",
};

/** GraphiQL's editor writes styles into the page, and its fonts are inline. */
const GRAPHIQL_POLICY = { ...POLICY, "style-src": "'self' 'unsafe-inline'", "font-src": "data:" };

export async function servePages(app: FastifyInstance): Promise<void> {
  app.addHook("onRequest", async (_, reply) => {
    reply.headers({ "x-content-type-options": "nosniff", "referrer-policy": "no-referrer" });
  });
  // The names of these files change with their contents.
  await app.register(fastifyStatic, {
    root: `${ROOT}/assets`,
    prefix: "/assets/",
    immutable: true,
    maxAge: "1y",
    preCompressed: true,
  });

  app.get("/", (_, reply) => reply.redirect("/graphiql"));
  app.get("/graphiql", (_, reply) => sendPage(reply, "graphiql.html", GRAPHIQL_POLICY));
}

function sendPage(reply: FastifyReply, file: string, policy: Record<string, string>): FastifyReply {
  const directives = Object.entries(policy).map(([name, sources]) => `${name} ${sources}`);
  return reply
    .headers({ "content-security-policy": directives.join("; "), "cache-control": "no-cache" })
    .sendFile(file, ROOT, { cacheControl: false });
}

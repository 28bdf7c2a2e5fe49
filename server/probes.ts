import type { FastifyInstance } from "fastify";

/** `/health` reports that the process is running. `/ready` reports whether it should be sent requests. */
export function serveProbes(
  app: FastifyInstance,
  isDraining: () => boolean,
  checks: ReadonlyMap<string, () => Promise<unknown>>,
): void {
  // While draining, ask clients to close their connections. Otherwise the server might later close a connection just as
  // a request is sent on it.
  app.addHook("onRequest", (_, reply, done) => {
    if (isDraining()) reply.header("connection", "close");
    done();
  });
  app.get("/health", async () => ({ status: "up" }));
  app.get("/ready", async (_, reply) => {
    const results = await Promise.all(
      [...checks].map(([name, check]) =>
        check().then(
          () => [],
          () => [name],
        ),
      ),
    );
    const failing = results.flat();
    const statusOfChecks = failing.length > 0 ? "waiting" : "ready";
    const status = isDraining() ? "draining" : statusOfChecks;
    return reply.code(status === "ready" ? 200 : 503).send({ status, failing });
  });
}

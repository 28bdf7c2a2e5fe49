import type { FastifyInstance } from "fastify";

/** `/health` says that the process runs, and `/ready` that it should be sent requests. */
export function serveProbes(
  app: FastifyInstance,
  isDraining: () => boolean,
  checks: ReadonlyMap<string, () => Promise<unknown>>,
): void {
  // Clients let go of their connections now, so that none is closed later just as a request is sent on it.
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
    const status = isDraining() ? "draining" : failing.length > 0 ? "waiting" : "ready";
    return reply.code(status === "ready" ? 200 : 503).send({ status, failing });
  });
}

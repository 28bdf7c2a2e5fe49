import Fastify, { type FastifyInstance } from "fastify";
import type { StopList } from "../../platform/runtime/tasks.ts";
import { Telemetry } from "../../platform/runtime/telemetry.ts";
import { listen } from "./listener.ts";
import type { Settings } from "./settings.ts";

/** Metrics have a port of their own, so that no proxy in front of the public one can expose them. */
export async function startTelemetry(
  parts: StopList,
  { otlpUrl, only, metricsPort, metricsHost }: Settings,
): Promise<Telemetry> {
  const tracer = otlpUrl
    ? parts.add(
        (await import("../../platform/runtime/tracer.ts")).otlpTracer(
          otlpUrl,
          ["aislewise", ...(only ?? [])].join("-"),
        ),
      )
    : undefined;
  const telemetry = new Telemetry(tracer);
  if (metricsPort === undefined) return telemetry;
  telemetry.watchProcess();
  const { registry } = telemetry;
  const app = Fastify().get("/metrics", async (_, reply) =>
    reply.type(registry.contentType).send(await registry.metrics()),
  );
  await app.ready();
  parts
    .add(await listen(metricsHost, metricsPort))
    .open({ request: app.routing, upgrade: (_, socket) => socket.destroy() });
  return telemetry;
}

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

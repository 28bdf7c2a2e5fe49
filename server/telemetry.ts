import Fastify from "fastify";
import type { StopList } from "../platform/runtime/tasks.ts";
import { Telemetry } from "../platform/runtime/telemetry.ts";
import { listen } from "./listener.ts";
import type { Settings } from "./settings.ts";

/**
 * Starts tracing and metrics. Metrics have their own port, so that a proxy in front of the public port cannot expose
 * them.
 */
export async function startTelemetry(
  parts: StopList,
  { otlpUrl, only, metricsPort, metricsHost }: Settings,
): Promise<Telemetry> {
  const serviceName = ["aislewise", ...(only ?? [])].join("-");
  const tracer = otlpUrl
    ? parts.add((await import("../platform/runtime/tracer.ts")).otlpTracer(otlpUrl, serviceName))
    : undefined;
  const telemetry = new Telemetry(tracer);
  if (metricsPort === undefined) return telemetry;
  telemetry.watchProcess();
  const { registry } = telemetry;
  const app = Fastify().get("/metrics", async (_, reply) =>
    reply.type(registry.contentType).send(await registry.metrics()),
  );
  await app.ready();
  const listener = parts.add(await listen(metricsHost, metricsPort));
  listener.open({ request: app.routing, upgrade: (_, socket) => socket.destroy() });
  return telemetry;
}

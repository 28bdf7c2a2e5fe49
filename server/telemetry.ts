import Fastify from "fastify";
import type { StopList } from "../platform/runtime/tasks.ts";
import { Telemetry } from "../platform/runtime/telemetry.ts";
import { listen } from "./listener.ts";
import type { Settings } from "./settings.ts";

/** Metrics have a port of their own, so that no proxy in front of the public one can expose them. */
export async function startTelemetry(
  parts: StopList,
  { otlpUrl, only, metricsPort, metricsHost }: Settings,
): Promise<Telemetry> {
  const tracer = otlpUrl
    ? parts.add(
        (await import("../platform/runtime/tracer.ts")).otlpTracer(otlpUrl, ["aislewise", ...(only ?? [])].join("-")),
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

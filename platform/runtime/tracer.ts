import { defaultTextMapGetter, ROOT_CONTEXT, SpanStatusCode } from "@opentelemetry/api";
import { W3CTraceContextPropagator } from "@opentelemetry/core";
import { OTLPTraceExporter } from "@opentelemetry/exporter-trace-otlp-http";
import { Resource } from "@opentelemetry/resources";
import { BasicTracerProvider, BatchSpanProcessor } from "@opentelemetry/sdk-trace-base";
import type { Tracer } from "./telemetry.ts";

/**
 * Sends spans by OTLP over HTTP. Callers pass the parent span explicitly, because tracking it in an async context would
 * slow down every promise.
 */
export function otlpTracer(url: string, service: string): Tracer {
  const provider = new BasicTracerProvider({
    resource: new Resource({ "service.name": service }),
    spanProcessors: [new BatchSpanProcessor(new OTLPTraceExporter({ url }))],
  });
  const tracer = provider.getTracer("aislewise");
  const propagator = new W3CTraceContextPropagator();
  return {
    start(name, requestId, traceparent) {
      const span = tracer.startSpan(
        name,
        { attributes: { "aislewise.request_id": requestId } },
        propagator.extract(ROOT_CONTEXT, { traceparent }, defaultTextMapGetter),
      );
      const { traceId, spanId, traceFlags } = span.spanContext();
      return {
        traceparent: `00-${traceId}-${spanId}-0${traceFlags}`,
        end(errorCode) {
          if (errorCode) span.setStatus({ code: SpanStatusCode.ERROR, message: errorCode });
          span.end();
        },
      };
    },
    stop: () => provider.shutdown().catch(() => undefined),
  };
}

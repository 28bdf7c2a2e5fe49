import type { ApolloServerPlugin, GraphQLRequestContextWillSendResponse } from "@apollo/server";
import { Kind } from "graphql";
import type { Logger } from "pino";
import { ErrorCode } from "../generated/schema/types.ts";
import { SECOND } from "../platform/runtime/clock.ts";
import type { Telemetry } from "../platform/runtime/telemetry.ts";
import type { RequestContext } from "../platform/transport/subgraph.ts";

export type FinishedRequest = GraphQLRequestContextWillSendResponse<RequestContext>;

/** Counts, logs and traces each operation. It records the first field's name and the error code, but no values. */
export function observer({ requests, refusals, tracer }: Telemetry, log: Logger): ApolloServerPlugin<RequestContext> {
  return {
    async requestDidStart({ contextValue }) {
      const { requestId, caller } = contextValue;
      const start = performance.now();
      const span = tracer?.start("gateway", requestId);
      contextValue.traceparent = span?.traceparent;
      return {
        async willSendResponse(finished) {
          const ms = performance.now() - start;
          const code = errorCodeIn(finished) ?? undefined;
          requests.observe(ms / SECOND);
          if (code) refusals.inc({ code });
          span?.end(code);
          const [first] = finished.operation?.selectionSet.selections ?? [];
          log.info(
            {
              requestId,
              part: "gateway",
              caller: caller.kind,
              field: first?.kind === Kind.FIELD ? first.name.value : undefined,
              ms: Math.round(ms),
              code,
            },
            "a request was answered",
          );
        },
      };
    },
  };
}

export function errorCodeIn({ response: { body } }: FinishedRequest): string | null {
  if (body.kind !== "single") return null;
  const { data, errors } = body.singleResult;
  if (errors?.[0]) return String(errors[0].extensions?.code);
  // With aliases, a client can make any text appear here, so only codes from the schema are accepted.
  const code = (Object.values(data ?? {})[0] as { userErrors?: { code?: unknown }[] } | null | undefined)
    ?.userErrors?.[0]?.code;
  return typeof code === "string" && Object.hasOwn(ErrorCode, code) ? code : null;
}

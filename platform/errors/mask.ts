import { GraphQLError, type GraphQLFormattedError } from "graphql";
import type { Logger } from "pino";
import { Denial } from "./denial.ts";
import { Refusal } from "./refusal.ts";

/** What a caller is told of an error. Refusals and denials pass; a fault is logged and replaced by its request id. */
export function maskError(error: GraphQLError, requestId: string, log: Logger): GraphQLFormattedError {
  const cause = error.originalError;
  const place = error.path ? { path: error.path } : {};
  if (cause instanceof Refusal || cause instanceof Denial) {
    const field = cause instanceof Refusal && cause.field && { field: cause.field };
    return { message: cause.message, ...place, extensions: { code: cause.code, ...field } };
  }
  if (!error.path && (cause === undefined || cause instanceof GraphQLError)) {
    return { message: error.message, extensions: { code: "BAD_USER_INPUT" } };
  }
  log.error({ err: cause ?? error, requestId, path: error.path }, "a request failed");
  return { ...fault(requestId), ...place };
}

export function fault(requestId: string): GraphQLFormattedError {
  return {
    message: "Something went wrong on the server. Try again.",
    extensions: { code: "INTERNAL_SERVER_ERROR", requestId },
  };
}

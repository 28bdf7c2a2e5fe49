import { GraphQLError, type GraphQLFormattedError } from "graphql";
import type { Logger } from "pino";
import { Denial } from "./denial.ts";
import { Refusal } from "./refusal.ts";

/**
 * Decides what a caller is told about an error. Refusals, denials and errors in the request itself are passed on. A
 * fault is logged, and the caller gets only a general message and the request id.
 */
export function maskError(error: GraphQLError, requestId: string, log: Logger): GraphQLFormattedError {
  const cause = error.originalError;
  const pathIfAny = error.path ? { path: error.path } : {};
  if (cause instanceof Refusal || cause instanceof Denial) {
    const field = cause instanceof Refusal && cause.field && { field: cause.field };
    return { message: cause.message, ...pathIfAny, extensions: { code: cause.code, ...field } };
  }
  if (!error.path && (cause === undefined || cause instanceof GraphQLError)) {
    return { message: error.message, extensions: { code: "BAD_USER_INPUT" } };
  }
  log.error({ err: cause ?? error, requestId, path: error.path }, "a request failed");
  return { ...internalError(requestId), ...pathIfAny };
}

export function internalError(requestId: string): GraphQLFormattedError {
  return {
    message: "Something went wrong on the server. Try again.",
    extensions: { code: "INTERNAL_SERVER_ERROR", requestId },
  };
}

import { STATUS_CODES } from "node:http";
import type { z } from "zod";
import type { problem } from "./answers.ts";

/** The error codes for each HTTP status. Any other code is a refusal of the body's contents, and gets 422. */
const CODES_BY_STATUS: Record<number, string[]> = {
  400: ["INVALID_INPUT", "BAD_USER_INPUT", "CURSOR_INVALID", "LIMIT_EXCEEDED"],
  401: ["UNAUTHENTICATED", "CREDENTIALS_INVALID"],
  403: ["FORBIDDEN", "OPERATION_NOT_REGISTERED"],
  409: [
    "OFFER_ALREADY_REDEEMED",
    "OFFER_HELD",
    "HOLD_ENDED",
    "STATE_CONFLICT",
    "RETURN_EXCEEDS_SALE",
    "CREDIT_TOO_LOW",
  ],
  429: ["RATE_LIMITED"],
  503: ["OVERLOADED", "INTERNAL_SERVER_ERROR"],
};

/** Maps a GraphQL field name to its REST name, where the two differ. */
const REST_NAMES = new Map([
  ["tillLines", "lines"],
  ["lineId", "id"],
  ["discount", "amount"],
]);

function statusFor(code: string): number {
  const [status] = Object.entries(CODES_BY_STATUS).find(([, codes]) => codes.includes(code)) ?? [422];
  return Number(status);
}

/** An error that is sent to the till as an RFC 9457 problem. */
export class Problem extends Error {
  readonly code: string;
  readonly status: number;
  /** The path to the invalid value in the body. */
  readonly path: readonly string[];

  constructor(code: string, detail: string, path: readonly string[] = [], status?: number) {
    super(detail);
    this.code = code;
    this.path = path;
    this.status = status ?? statusFor(code);
  }

  bodyFor(requestId: string): z.infer<typeof problem> {
    const { code, status, message: detail, path } = this;
    // Escapes each step for a JSON pointer (RFC 6901) in a URL fragment.
    const steps = path.map((step) => encodeURIComponent(step.replaceAll("~", "~0").replaceAll("/", "~1")));
    const pointer = steps.length > 0 ? `#/${steps.join("/")}` : undefined;
    return { type: "about:blank", title: STATUS_CODES[status] ?? "Error", status, detail, code, pointer, requestId };
  }
}

/**
 * Translates a GraphQL error or a `userErrors` entry into the REST API's names. `urlField` is the input field that was
 * filled from the URL.
 */
export function problemFrom(code: string, message: string, field: readonly string[] = [], urlField?: string): Problem {
  const graphqlPath = field[0] === "input" ? field.slice(1) : field;
  if (urlField && graphqlPath[0] === urlField)
    return new Problem(code, message, [], code === "NOT_FOUND" ? 404 : undefined);
  if (graphqlPath[0] === "idempotencyKey")
    return new Problem(code, message.replace("idempotencyKey", "Idempotency-Key"));
  const path = graphqlPath.filter((step) => step !== "minor").map((step) => REST_NAMES.get(step) ?? step);
  return new Problem(code, message.replace(`${graphqlPath.join(".")}:`, `${path.join(".")}:`), path);
}

import { STATUS_CODES } from "node:http";
import type { z } from "zod";
import type { problem } from "./answers.ts";

/** Any other code is a refusal of what the body says, and gets 422. */
const STATUSES: Record<number, string[]> = {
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

/** Where the REST API's name for a value is not GraphQL's. */
const NAMES = new Map([
  ["tillLines", "lines"],
  ["lineId", "id"],
  ["discount", "amount"],
]);

/** A request that is answered with an RFC 9457 problem. */
export class Problem extends Error {
  readonly code: string;
  readonly status: number;
  /** The path to the value at fault in the body. */
  readonly path: readonly string[];

  constructor(code: string, detail: string, path: readonly string[] = [], status?: number) {
    super(detail);
    this.code = code;
    this.path = path;
    this.status = status ?? Number(Object.entries(STATUSES).find(([, codes]) => codes.includes(code))?.[0] ?? 422);
  }

  bodyFor(requestId: string): z.infer<typeof problem> {
    const { code, status, message: detail, path } = this;
    const steps = path.map((step) => encodeURIComponent(step.replaceAll("~", "~0").replaceAll("/", "~1")));
    const pointer = steps.length > 0 ? `#/${steps.join("/")}` : undefined;
    return { type: "about:blank", title: STATUS_CODES[status] ?? "Error", status, detail, code, pointer, requestId };
  }
}

/** A GraphQL error or a `userErrors` entry, in the REST API's own names. `inUrl` is the field that the URL filled. */
export function problemFrom(code: string, message: string, field: readonly string[] = [], inUrl?: string): Problem {
  const given = field[0] === "input" ? field.slice(1) : field;
  if (inUrl && given[0] === inUrl) return new Problem(code, message, [], code === "NOT_FOUND" ? 404 : undefined);
  if (given[0] === "idempotencyKey") return new Problem(code, message.replace("idempotencyKey", "Idempotency-Key"));
  const path = given.filter((step) => step !== "minor").map((step) => NAMES.get(step) ?? step);
  return new Problem(code, message.replace(`${given.join(".")}:`, `${path.join(".")}:`), path);
}

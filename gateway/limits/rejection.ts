import type { GraphQLFormattedError } from "graphql";

const STATUS = {
  // With any other status, Apollo's mobile clients do not read the error, and so never send the query's text.
  PERSISTED_QUERY_NOT_FOUND: 200,
  PERSISTED_QUERY_HASH_MISMATCH: 400,
  BAD_REQUEST: 400,
  LIMIT_EXCEEDED: 400,
  OPERATION_NOT_REGISTERED: 403,
  RATE_LIMITED: 429,
  OVERLOADED: 503,
};

/** A request that the gateway rejects before any of it has run. */
export class Rejection extends Error {
  readonly code: keyof typeof STATUS;
  readonly status: number;

  constructor(code: Rejection["code"], message: string, status = STATUS[code]) {
    super(message);
    this.code = code;
    this.status = status;
  }

  toJSON(): GraphQLFormattedError {
    return { message: this.message, extensions: { code: this.code } };
  }
}

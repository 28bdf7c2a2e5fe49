import type { GraphQLFormattedError } from "graphql";

const STATUS = { LIMIT_EXCEEDED: 400, OPERATION_NOT_REGISTERED: 403, RATE_LIMITED: 429, OVERLOADED: 503 };

/** A request that the gateway rejects before any of it has run. */
export class Rejection extends Error {
  readonly code: keyof typeof STATUS;

  constructor(code: Rejection["code"], message: string) {
    super(message);
    this.code = code;
  }

  get status(): number {
    return STATUS[this.code];
  }

  toJSON(): GraphQLFormattedError {
    return { message: this.message, extensions: { code: this.code } };
  }
}

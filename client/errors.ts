import type { GraphQLFormattedError } from "graphql";

const TRANSIENT_CODES = ["OVERLOADED", "INTERNAL_SERVER_ERROR", "RATE_LIMITED", "UNAUTHENTICATED"];

/** The server received the request and refused it. */
export class RefusedError extends Error {
  override readonly name = "RefusedError";
  /** An `ErrorCode` of the schema, or the `extensions.code` of a GraphQL error. */
  readonly code: string;

  constructor({ code, message }: { code: string; message: string }) {
    super(message);
    this.code = code;
  }

  static from(error: GraphQLFormattedError): RefusedError {
    return new RefusedError({
      code: String(error.extensions?.code ?? "INTERNAL_SERVER_ERROR"),
      message: error.message,
    });
  }

  /** Whether the same request may succeed later. */
  get transient(): boolean {
    return TRANSIENT_CODES.includes(this.code);
  }
}

type Accepted<Payload> = { [Field in keyof Payload]-?: NonNullable<Payload[Field]> };

/** Returns a mutation's payload with its fields typed as non-null. Throws the first of its `userErrors`, if any. */
export function accepted<Payload extends { userErrors: { code: string; message: string }[] }>(
  payload: Payload,
): Accepted<Payload> {
  const [refusal] = payload.userErrors;
  if (refusal) throw new RefusedError(refusal);
  return payload as Accepted<Payload>;
}

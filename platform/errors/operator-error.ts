/** A problem that the person who runs the command can fix. It is shown as one line, without a stack trace. */
export class OperatorError extends Error {}

export function wrongSecret(): OperatorError {
  return new OperatorError("The secret is not the one that this data was written with.");
}

/** The `code` of an error from Node.js, PostgreSQL or Prisma. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

export function messageOf(error: unknown): string {
  // When connecting to a host name with several addresses fails, the AggregateError has no message of its own.
  if (error instanceof AggregateError) return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}

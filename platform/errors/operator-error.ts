/** A problem that whoever runs the command can mend. It is shown as one line, with no stack. */
export class OperatorError extends Error {}

export function wrongSecret(): OperatorError {
  return new OperatorError("The secret is not the one that this data was written with.");
}

/** The `code` of an error from Node.js, PostgreSQL or Prisma. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

export function messageOf(error: unknown): string {
  // A failed connection to a name with several addresses has no message of its own.
  if (error instanceof AggregateError) return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}

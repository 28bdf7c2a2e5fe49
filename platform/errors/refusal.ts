import type { ErrorCode, UserError } from "../../generated/schema/types.ts";

/**
 * A request that was understood but cannot be carried out. Throwing a refusal rolls back the transaction around it. A
 * mutation returns it in `userErrors`; a query or subscription reports it as an error with the same code.
 */
export class Refusal extends Error {
  readonly code: ErrorCode;
  /** The path to the value that caused the refusal, relative to the operation's `input`. */
  readonly field: readonly string[] | null;

  constructor(code: ErrorCode, message: string, ...field: (string | number)[]) {
    super(message);
    this.code = code;
    this.field = field.length > 0 ? field.map(String) : null;
  }
}

/** Returns the value, or refuses with `NOT_FOUND` if it is null or undefined. */
export function requireFound<T>(value: T | null | undefined, what: string, ...field: (string | number)[]): T {
  if (value === null || value === undefined) throw new Refusal("NOT_FOUND", `There is no such ${what}.`, ...field);
  return value;
}

/** Returns a refusal instead of throwing it, so that the caller can continue with the other rows or lines. */
export function orRefusal<T>(attempt: () => T): T | Refusal {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}

/** Runs a mutation's action, and turns its result or its refusal into the mutation's payload. */
export async function payload<T extends object>(
  action: () => Promise<T>,
): Promise<Partial<T> & { userErrors: UserError[] }> {
  try {
    return { ...(await action()), userErrors: [] };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const noFields: Partial<T> = {};
    const field = error.field && ["input", ...error.field];
    return { ...noFields, userErrors: [{ code: error.code, message: error.message, field }] };
  }
}

/** Like `payload`, for a mutation that has nothing to return. */
export function emptyPayload(action: () => Promise<void>): Promise<{ userErrors: UserError[] }> {
  return payload(async () => {
    await action();
    return {};
  });
}

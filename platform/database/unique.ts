import { codeOf } from "../errors/operator-error.ts";
import { Refusal } from "../errors/refusal.ts";

const UNIQUE_VIOLATION = "P2002";

/** A `.catch` handler for a Prisma write. It turns a unique constraint violation into a refusal. */
export function refuseDuplicate(message: string, field: string): (error: unknown) => never {
  return (error) => {
    throw codeOf(error) === UNIQUE_VIOLATION ? new Refusal("ALREADY_EXISTS", message, field) : error;
  };
}

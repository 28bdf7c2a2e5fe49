import { GraphQLError } from "graphql";

/**
 * From now on, a slip in the source ends the script with only its message. A GraphQL error also shows its file and line.
 * Other kinds of error, such as a TypeError, are faults of the script itself, and keep their stack trace.
 */
export function exitWithShortErrors(): void {
  process.on("uncaughtException", (error) => {
    if (error instanceof GraphQLError) console.error(error.toString());
    else console.error(error.constructor === Error ? error.message : error);
    process.exit(1);
  });
}

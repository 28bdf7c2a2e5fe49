// The errors that clients get for an outside subgraph's fields. None has the code of a fault, which ends subscriptions.
import type { GraphQLFormattedError } from "graphql";
import type { GraphqlAnswer } from "../../platform/federation/answer.ts";
import type { Path } from "../../platform/federation/answer-reader.ts";

type ServerError = NonNullable<GraphqlAnswer["errors"]>[number];

export function unavailable(subgraph: string, cause: string, path: Path, isMutation = false): GraphQLFormattedError {
  const outcome = isMutation ? " The change may have been made." : "";
  return {
    message: `The subgraph ${subgraph} gave no usable answer. ${cause}.${outcome}`,
    path,
    extensions: { code: "SUBGRAPH_UNAVAILABLE", subgraph },
  };
}

/** Passes on a server's message and code as plain text. The message of a fault can show internals, so it is left out. */
export function serverError(
  subgraph: string,
  { message, extensions }: ServerError,
  path?: Path,
): GraphQLFormattedError {
  const subgraphCode = extensions?.code;
  const isFault = subgraphCode === "INTERNAL_SERVER_ERROR";
  return {
    message: isFault ? `Something went wrong in the subgraph ${subgraph}.` : message,
    path,
    extensions: { code: "SUBGRAPH_ERROR", subgraph, subgraphCode },
  };
}

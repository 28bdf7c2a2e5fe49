import {
  type ApolloClient,
  CombinedGraphQLErrors,
  type OperationVariables,
  type TypedDocumentNode,
} from "@apollo/client";
import { useApolloClient } from "@apollo/client/react";
import { useCallback, useState } from "react";
import type { ProblemFragment } from "../../generated/operations/web.ts";

/** A refusal to show to the user: a mutation's first `userErrors` entry, or a page's own validation error. */
export class RefusalError extends Error {
  readonly code: string | undefined;
  /** The path of the invalid input field, such as `area.latitude`. */
  readonly field: string | undefined;

  constructor({ code, field, message }: Partial<ProblemFragment> & { message: string }) {
    const path = field?.slice(1).join(".");
    super(message);
    this.code = code;
    this.field = path;
  }
}

/**
 * The message to show for an error. Any error that is not a refusal or a GraphQL error is taken for a network failure.
 */
export function errorMessageOf(error: unknown): string {
  if (error instanceof RefusalError || CombinedGraphQLErrors.is(error)) return error.message;
  return "We could not reach the server. Check your connection, and try again.";
}

type Payload = { userErrors: ProblemFragment[] };

/** Runs a mutation whose field is aliased `result`. Returns the payload, or throws its first user error. */
export async function runMutation<Result extends Payload, Variables extends OperationVariables>(
  apollo: ApolloClient,
  mutation: TypedDocumentNode<{ result: Result }, Variables>,
  variables: NoInfer<Variables>,
  deadlineMs?: number,
): Promise<Result> {
  const context = deadlineMs ? { fetchOptions: { signal: AbortSignal.timeout(deadlineMs) } } : undefined;
  // When a subgraph is unavailable, a mutation can succeed although a field from that subgraph is missing.
  const { data, error } = await apollo.mutate({ mutation, variables, context, errorPolicy: "all" });
  if (!data?.result) throw error;
  const [refusal] = data.result.userErrors;
  if (refusal) throw new RefusalError(refusal);
  return data.result;
}

/** `runMutation` as a hook, bound to the current Apollo client. */
export function useAction<Result extends Payload, Variables extends OperationVariables>(
  mutation: TypedDocumentNode<{ result: Result }, Variables>,
  deadlineMs?: number,
): (variables: Variables) => Promise<Result> {
  const apollo = useApolloClient();
  return useCallback(
    (variables) => runMutation(apollo, mutation, variables, deadlineMs),
    [apollo, mutation, deadlineMs],
  );
}

export interface Task {
  busy: boolean;
  error: unknown;
  run(work: () => Promise<unknown>): Promise<void>;
}

/** Tracks whether an asynchronous action is running, and its error if it failed. */
export function useTask(): Task {
  const [state, setState] = useState<Omit<Task, "run">>({ busy: false, error: undefined });
  const run = useCallback(async (work: () => Promise<unknown>) => {
    setState({ busy: true, error: undefined });
    const error = await work().then(
      () => undefined,
      (thrown: unknown) => thrown ?? new Error(),
    );
    setState({ busy: false, error });
  }, []);
  return { ...state, run };
}

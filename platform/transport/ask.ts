import { randomUUID } from "node:crypto";
import { type Caller, SERVICE } from "../access/caller.ts";
import type { Operation } from "./operation.ts";
import type { Subgraph } from "./subgraph.ts";

/** Runs one of Aislewise's own operations on a subgraph. Any error in the response is thrown as a fault. */
export async function ask<Result, Variables extends Record<string, unknown>>(
  subgraph: Subgraph,
  operation: Operation<Result, Variables>,
  variables: Variables,
  caller: Caller = SERVICE,
): Promise<Result> {
  const { data, errors } = await subgraph.execute(
    { query: operation.text, variables },
    { caller, requestId: randomUUID() },
  );
  if (errors?.[0]) throw new Error(`A subgraph answered with an error: ${JSON.stringify(errors[0])}`);
  return data as Result;
}

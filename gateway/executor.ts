import { randomUUID } from "node:crypto";
import {
  type DocumentNode,
  type FormattedExecutionResult,
  GraphQLError,
  type GraphQLFormattedError,
  getOperationAST,
  getVariableValues,
  parse,
  validate,
} from "graphql";
import { z } from "zod";
import { SKIP, type Step, type Stream, transform } from "../platform/events/stream.ts";
import type { SubgraphName } from "../platform/subgraph/names.ts";
import type { RequestContext } from "../platform/subgraph/service.ts";
import type { SubgraphRequest, Subgraphs } from "../platform/transport/subgraph.ts";
import type { Engine } from "./apollo.ts";
import { disclose } from "./disclosure.ts";
import { subscriptionOwners } from "./subscriptions/owners.ts";
import { CURSOR_VARIABLE, planSubscription, type SubscriptionPlan } from "./subscriptions/plan.ts";

export type Result = FormattedExecutionResult<Record<string, unknown>>;

/** A query's one result, a subscription's results, or why the operation did not start. */
export type Outcome = { result: Result } | { results: Stream<Result> } | { errors: readonly GraphQLFormattedError[] };

const cursorEvent = z.object({ cursor: z.string() });

/**
 * Runs an operation of any kind, and knows no transport. It throws, and so does a subscription's stream, when the trouble
 * is the server's: the transport then has the client come back and resume, so that no event is passed over.
 */
export class Executor {
  readonly #engine: Engine;
  readonly #subgraphs: Subgraphs;
  readonly #owners: Map<string, SubgraphName>;

  constructor(engine: Engine, subgraphs: Subgraphs) {
    this.#engine = engine;
    this.#subgraphs = subgraphs;
    this.#owners = subscriptionOwners(engine.supergraphSdl);
  }

  async run(request: SubgraphRequest, from: RequestContext): Promise<Outcome> {
    let plan: SubscriptionPlan | null;
    try {
      plan = this.#plan(request);
    } catch (error) {
      if (error instanceof GraphQLError) return { errors: [error.toJSON()] };
      throw error;
    }
    if (!plan) return { result: await this.#query(request, from) };

    const owner = this.#owners.get(plan.field);
    if (!owner) throw new Error(`No subgraph serves ${plan.field}.`);
    const cursors = { query: plan.cursorsSubscription, variables: request.variables };
    const outcome = await this.#subgraphs[owner].subscribe(...disclose(owner, cursors, from));
    if ("errors" in outcome) {
      if (outcome.errors.some(isFault)) throw new Error(`The ${owner} subgraph could not start a subscription.`);
      return outcome;
    }
    const { field } = plan;
    const deliver = this.#deliver.bind(this, plan, request, from);
    return { results: transform(outcome.events, ({ data }) => deliver(cursorEvent.parse(data?.[field]).cursor)) };
  }

  /** Null for anything but a subscription, which Apollo Server checks and runs by itself. */
  #plan({ query, operationName, variables }: SubgraphRequest): SubscriptionPlan | null {
    const { schema } = this.#engine;
    const document = parseOrNull(query);
    const operation = document && getOperationAST(document, operationName);
    if (!document || operation?.operation !== "subscription") return null;

    const [invalid] = validate(schema, document);
    if (invalid) throw coded(invalid, "GRAPHQL_VALIDATION_FAILED");
    const values = getVariableValues(schema, operation.variableDefinitions ?? [], variables ?? {});
    if (values.errors) throw coded(values.errors[0], "BAD_USER_INPUT");
    return planSubscription(schema, document, operation, values.coerced);
  }

  async #deliver(
    plan: SubscriptionPlan,
    request: SubgraphRequest,
    from: RequestContext,
    cursor: string,
  ): Promise<Step<Result>> {
    const variables = { ...request.variables, [CURSOR_VARIABLE]: cursor };
    const { data, errors } = await this.#query(
      { query: plan.eventQuery, variables },
      { ...from, requestId: randomUUID() },
    );
    if (data?.[plan.responseKey]) return errors ? { data, errors } : { data };
    if (errors?.some(isFault)) throw new Error(`An event of ${plan.field} could not be read.`);
    return errors ? { data: null, errors } : SKIP;
  }

  async #query({ query, variables, operationName }: SubgraphRequest, contextValue: RequestContext): Promise<Result> {
    const request = { query, variables: variables ?? undefined, operationName: operationName ?? undefined };
    const { body } = await this.#engine.server.executeOperation(request, { contextValue });
    if (body.kind !== "single") throw new Error("Incremental delivery is not enabled.");
    return body.singleResult;
  }
}

function parseOrNull(query: string): DocumentNode | null {
  try {
    return parse(query);
  } catch {
    return null;
  }
}

function coded(error: GraphQLError | undefined, code: string): GraphQLError {
  return new GraphQLError(error?.message ?? code, { nodes: error?.nodes, extensions: { code } });
}

function isFault(error: GraphQLFormattedError): boolean {
  return error.extensions?.code === "INTERNAL_SERVER_ERROR";
}

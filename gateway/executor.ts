import { randomUUID } from "node:crypto";
import {
  type DocumentNode,
  type FormattedExecutionResult,
  GraphQLError,
  type GraphQLFormattedError,
  getOperationAST,
  getVariableValues,
  validate,
} from "graphql";
import { z } from "zod";
import { SKIP, type Step, type Stream, streamOf, transformAhead } from "../platform/events/stream.ts";
import { builtInSupergraph } from "../platform/federation/built-in.ts";
import type { SubgraphName } from "../platform/runtime/subgraph-names.ts";
import type { RequestContext, SubgraphRequest, Subgraphs } from "../platform/transport/subgraph.ts";
import type { Engine } from "./apollo.ts";
import type { GatewayContext } from "./context.ts";
import type { CurrentEngine } from "./current-engine.ts";
import { disclose } from "./disclosure.ts";
import type { Documents } from "./limits/documents.ts";
import type { Traffic } from "./limits/traffic.ts";
import { EventQuery, withNulls } from "./subscriptions/outdated.ts";
import { subscriptionOwners } from "./subscriptions/owners.ts";
import { CURSOR_VARIABLE, planSubscription, type SubscriptionPlan } from "./subscriptions/plan.ts";

export type Result = FormattedExecutionResult<Record<string, unknown>>;

/** A query's one result, a subscription's results, or why the operation did not start. */
export type Outcome = { result: Result } | { results: Stream<Result> } | { errors: readonly GraphQLFormattedError[] };

/**
 * How many events of one subscription are resolved at once. Otherwise each would wait for the previous event's reads.
 */
const EVENTS_AT_ONCE = 64;

const cursorEvent = z.object({ cursor: z.string() });

/**
 * Runs a query, mutation or subscription, independently of the transport. On a server fault it throws, and so does a
 * subscription's stream. The transport then tells the client to reconnect and resume, so that no event is skipped.
 */
export class Executor {
  readonly #current: CurrentEngine;
  readonly #subgraphs: Subgraphs;
  readonly #owners: Map<string, SubgraphName>;
  readonly #documents: Documents;
  readonly #traffic: Traffic;
  readonly #validated = new WeakSet<DocumentNode>();

  constructor(current: CurrentEngine, subgraphs: Subgraphs, documents: Documents, traffic: Traffic) {
    this.#documents = documents;
    this.#traffic = traffic;
    this.#current = current;
    this.#subgraphs = subgraphs;
    this.#owners = subscriptionOwners(builtInSupergraph());
  }

  /** Counts the request and checks its document. Throws a `Rejection` if either is over a limit. */
  admit(query: unknown, from: RequestContext): DocumentNode | null {
    this.#traffic.countRequest(from);
    return typeof query === "string" ? this.#documents.admit(query, this.#current.schema) : null;
  }

  async run(request: SubgraphRequest, from: RequestContext): Promise<Outcome> {
    let plan: SubscriptionPlan | null;
    try {
      plan = this.#plan(this.admit(request.query, from), request);
    } catch (error) {
      if (error instanceof GraphQLError) return { errors: [error.toJSON()] };
      throw error;
    }
    if (!plan) return { result: await this.#query(this.#current.engine, request, from) };

    const release = this.#traffic.reserve("subscriptions", from);
    let outcome: Outcome | undefined;
    try {
      outcome = await this.#subscribe(plan, request, from, release);
      return outcome;
    } finally {
      if (!outcome || !("results" in outcome)) release();
    }
  }

  async #subscribe(
    plan: SubscriptionPlan,
    request: SubgraphRequest,
    from: RequestContext,
    release: () => void,
  ): Promise<Outcome> {
    const { field } = plan;
    const eventQuery = new EventQuery(plan.eventQuery, request.variables ?? {}, this.#current.schema);
    const owner = this.#owners.get(field);
    if (!owner) throw new Error(`No subgraph serves ${field}.`);
    const outcome = await this.#subgraphs[owner].subscribe(
      ...disclose(owner, { query: plan.cursorsSubscription, variables: request.variables }, from),
    );
    if ("errors" in outcome) {
      if (outcome.errors.some(isFault)) throw new Error(`The ${owner} subgraph could not start a subscription.`);
      return outcome;
    }
    const { events } = outcome;
    const cursors = streamOf(
      () => events.next(),
      () => {
        release();
        return events.return();
      },
    );
    return {
      results: transformAhead(cursors, EVENTS_AT_ONCE, ({ data }) =>
        this.#deliver(plan, eventQuery, request, from, cursorEvent.parse(data?.[field]).cursor),
      ),
    };
  }

  /** Validates and plans a subscription. Returns null for other operations, which Apollo Server validates and runs. */
  #plan(document: DocumentNode | null, { operationName, variables }: SubgraphRequest): SubscriptionPlan | null {
    const { schema } = this.#current;
    const operation = document && getOperationAST(document, operationName);
    if (!document || operation?.operation !== "subscription") return null;

    const [invalid] = this.#validated.has(document) ? [] : validate(schema, document);
    if (invalid) throw withCode(invalid, "GRAPHQL_VALIDATION_FAILED");
    this.#validated.add(document);
    const values = getVariableValues(schema, operation.variableDefinitions ?? [], variables ?? {});
    if (values.errors) throw withCode(values.errors[0], "BAD_USER_INPUT");
    return planSubscription(schema, document, operation, values.coerced);
  }

  /** Runs the client's selection for the event at one cursor. Skips an event that the caller cannot read any more. */
  async #deliver(
    plan: SubscriptionPlan,
    eventQuery: EventQuery,
    request: SubgraphRequest,
    from: RequestContext,
    cursor: string,
  ): Promise<Step<Result>> {
    const variables = { ...request.variables, [CURSOR_VARIABLE]: cursor };
    const { engine } = this.#current;
    const query = eventQuery.textFor(engine.schema);
    const result = await this.#query(engine, { query, variables }, { ...from, requestId: randomUUID(), isEvent: true });
    const { data, errors } = query === plan.eventQuery ? result : { ...result, data: withNulls(result.data) };
    if (data?.[plan.responseKey]) return errors ? { data, errors } : { data };
    if (errors?.some(isFault)) throw new Error(`An event of ${plan.field} could not be read.`);
    return errors ? { data: null, errors } : SKIP;
  }

  async #query(
    { server }: Engine,
    { query, variables, operationName }: SubgraphRequest,
    contextValue: GatewayContext,
  ): Promise<Result> {
    const request = { query, variables: variables ?? undefined, operationName: operationName ?? undefined };
    const { body } = await server.executeOperation(request, { contextValue });
    if (body.kind !== "single") throw new Error("Incremental delivery is not enabled.");
    return body.singleResult;
  }
}

function withCode(error: GraphQLError | undefined, code: string): GraphQLError {
  return new GraphQLError(error?.message ?? code, { nodes: error?.nodes, extensions: { code } });
}

function isFault(error: GraphQLFormattedError): boolean {
  return error.extensions?.code === "INTERNAL_SERVER_ERROR";
}

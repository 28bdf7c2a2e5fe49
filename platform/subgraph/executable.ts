import { buildSubgraphSchema } from "@apollo/subgraph";
import {
  type DocumentNode,
  type ExecutionArgs,
  type ExecutionResult,
  execute,
  GraphQLError,
  type GraphQLSchema,
  parse,
  subscribe,
  validate,
} from "graphql";
import { LRUCache } from "lru-cache";
import type { Logger } from "pino";
import type { Audit, AuditedContext } from "../access/audit.ts";
import { type AccessContext, enforceAccess } from "../access/enforce.ts";
import type { Scopes } from "../access/scope.ts";
import type { KeyRing } from "../crypto/keys.ts";
import { Sealer } from "../crypto/seal.ts";
import { maskError } from "../errors/mask.ts";
import { transform } from "../events/stream.ts";
import type { SubgraphName } from "../runtime/subgraph-names.ts";
import type { RequestContext, Subgraph, SubgraphRequest, SubgraphResult } from "../transport/subgraph.ts";
import { scalars } from "./scalars.ts";
import { readTypeDefs } from "./sdl.ts";
import { type CursorContext, sealCursors } from "./sealed-cursors.ts";
import { refuseUnstorableText } from "./storable-text.ts";

/** A subgraph's schema with its resolvers and access checks. It holds nothing of one installation. */
export interface GuardedSchema {
  schema: GraphQLSchema;
  /** Parses and validates a query. */
  documentOf(query: string): DocumentNode | GraphQLError;
}

interface Installation {
  /** Called for every request, so that data loaded for one caller never reaches another caller. */
  context(request: RequestContext): AccessContext;
  audit: Audit;
  keys: KeyRing;
  log: Logger;
}

type Modules = Extract<Parameters<typeof buildSubgraphSchema>[0], { typeDefs: unknown }>;

/** Builds a subgraph's schema. Each field's access rule is checked before its resolver runs. */
export function buildGuardedSchema<Context extends AccessContext, Placement>(
  name: SubgraphName,
  resolverMaps: readonly object[],
  scopes: Scopes<Context, Placement>,
): GuardedSchema {
  const resolvers: Record<string, object> = { ...scalars };
  for (const [type, fields] of resolverMaps.flatMap((feature) => Object.entries(feature))) {
    resolvers[type] = { ...resolvers[type], ...fields };
  }
  const schema = buildSubgraphSchema({ typeDefs: readTypeDefs(name), resolvers } as Modules);
  refuseUnstorableText(schema);
  enforceAccess<Context & AuditedContext, Placement>(schema, scopes);
  sealCursors(schema);
  return { schema, documentOf: documentCache(schema) };
}

/** Runs a subgraph's operations in this process. */
export function executableSubgraph(
  { schema, documentOf }: GuardedSchema,
  { context, audit, keys, log }: Installation,
): Subgraph {
  const cursorSealer = new Sealer(keys, "page cursor");

  function prepare(
    { query, variables, operationName }: SubgraphRequest,
    from: RequestContext,
  ): ExecutionArgs | GraphQLError {
    const document = documentOf(query);
    if (document instanceof GraphQLError) return document;
    const contextValue: AuditedContext & CursorContext = { ...context(from), audit, cursorSealer };
    return { schema, document, variableValues: variables, operationName, contextValue };
  }

  function withMaskedErrors({ data, errors }: ExecutionResult, { requestId }: RequestContext): SubgraphResult {
    return errors ? { data, errors: errors.map((error) => maskError(error, requestId, log)) } : { data };
  }

  return {
    async execute(request, from) {
      const args = prepare(request, from);
      return withMaskedErrors(args instanceof GraphQLError ? { errors: [args] } : await execute(args), from);
    },

    async subscribe(request, from) {
      const args = prepare(request, from);
      const outcome = args instanceof GraphQLError ? { errors: [args] } : await subscribe(args);
      if (Symbol.asyncIterator in outcome)
        return { events: transform(outcome, (event) => withMaskedErrors(event, from)) };
      return { errors: withMaskedErrors(outcome, from).errors ?? [] };
    },
  };
}

/** Parses and validates each distinct query only once. The gateway sends the same few queries many times. */
function documentCache(schema: GraphQLSchema): (query: string) => DocumentNode | GraphQLError {
  const documents = new LRUCache<string, DocumentNode>({
    maxSize: 2 ** 21,
    sizeCalculation: (_, query) => query.length,
  });
  return (query) => {
    const cached = documents.get(query);
    if (cached) return cached;
    try {
      const document = parse(query, { noLocation: true });
      const [problem] = validate(schema, document);
      if (!problem) documents.set(query, document);
      return problem ?? document;
    } catch (error) {
      if (error instanceof GraphQLError) return error;
      throw error;
    }
  };
}

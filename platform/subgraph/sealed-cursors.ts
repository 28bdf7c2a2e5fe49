// A page cursor is made from a row's key, which can be personal data, such as a card number. So every cursor is sealed
// (encrypted) before it leaves the subgraph.
import { defaultFieldResolver, type GraphQLSchema, getNamedType } from "graphql";
import type { Caller } from "../access/caller.ts";
import { type Resolver, readAccessRules } from "../access/rules.ts";
import type { Sealer } from "../crypto/seal.ts";
import { type Connection, invalidCursor } from "../database/pagination.ts";

export interface CursorContext {
  caller: Caller;
  cursorSealer: Sealer;
}

/**
 * Seals the cursors of every field that returns a connection, and unseals its `after`. Resolvers see only plain
 * cursors. This also adds the half of `PageInfo` that describes a page's start, so that no resolver has to.
 */
export function sealCursors(schema: GraphQLSchema): void {
  const { fields } = readAccessRules(schema);
  const personalConnections = new Set(
    fields.filter(({ gets }) => gets === "RELEASE").map(({ type }) => `${type.name}Connection`),
  );
  for (const { field } of fields) {
    const { name } = getNamedType(field.type);
    if (name.endsWith("Connection"))
      field.resolve = withSealedCursors(name, personalConnections.has(name), field.resolve) as Resolver<unknown>;
  }
}

function withSealedCursors(
  connectionType: string,
  isPersonal: boolean,
  resolve: Resolver<CursorContext> = defaultFieldResolver,
): Resolver<CursorContext> {
  // GraphQL calls a function-valued property only if the field is selected, so only requested cursors are sealed.
  const sealedOnDemand =
    (cursor: string | null, { cursorSealer }: CursorContext) =>
    (): string | null =>
      cursor === null ? null : cursorSealer.seal(cursor, connectionType);

  // Plain cursors are still accepted, because a client may have kept one from the first release. The exception is a
  // partner that reads a list of people: with invented cursors, it could find a key by binary search.
  function open(cursor: string, { caller, cursorSealer }: CursorContext): string {
    const opened = cursorSealer.open(cursor, connectionType);
    if (opened === null && isPersonal && caller.kind === "PARTNER") throw invalidCursor();
    return opened ?? cursor;
  }

  return async (source, args, context, info) => {
    const after = args.after ? open(String(args.after), context) : null;
    const page = (await resolve(source, { ...args, after }, context, info)) as Connection<unknown> | null;
    if (!page) return page;
    return {
      nodes: page.nodes,
      edges: page.edges.map(({ node, cursor }) => ({ node, cursor: sealedOnDemand(cursor, context) })),
      pageInfo: {
        hasNextPage: page.pageInfo.hasNextPage,
        endCursor: sealedOnDemand(page.pageInfo.endCursor, context),
        // Neither says anything about rows outside the caller's scope, which have been removed from `edges` by now.
        hasPreviousPage: after !== null,
        startCursor: sealedOnDemand(page.edges[0]?.cursor ?? null, context),
      },
    };
  };
}

// A page's cursor is made from a row's key, which can be personal, as a card's number is. So no cursor leaves unsealed.
import { defaultFieldResolver, type GraphQLSchema, getNamedType, isObjectType } from "graphql";
import type { Resolver } from "../access/rules.ts";
import type { Sealer } from "../crypto/seal.ts";
import type { Connection } from "./pagination.ts";

/** Seals the cursors of every field that returns a connection, and opens its `after`. Resolvers see plain cursors only. */
export function sealCursors(schema: GraphQLSchema, sealer: Sealer): void {
  for (const type of Object.values(schema.getTypeMap()).filter(isObjectType)) {
    for (const field of Object.values(type.getFields())) {
      const { name } = getNamedType(field.type);
      if (name.endsWith("Connection")) field.resolve = withSealedCursors(name, sealer, field.resolve);
    }
  }
}

function withSealedCursors(
  connectionType: string,
  sealer: Sealer,
  resolve: Resolver<unknown> = defaultFieldResolver,
): Resolver<unknown> {
  // GraphQL calls a field that is a function, so only the cursors that were asked for are sealed.
  const sealedOnDemand = (cursor: string | null) => (): string | null =>
    cursor === null ? null : sealer.seal(cursor, connectionType);

  return async (source, args, context, info) => {
    // A client may have kept a plain cursor from the first release. It tells the client nothing new, so it still works.
    const after = typeof args.after === "string" ? (sealer.open(args.after, connectionType) ?? args.after) : args.after;
    const page = (await resolve(source, { ...args, after }, context, info)) as Connection<unknown> | null;
    if (!page) return page;
    return {
      nodes: page.nodes,
      edges: page.edges.map(({ node, cursor }) => ({ node, cursor: sealedOnDemand(cursor) })),
      pageInfo: { ...page.pageInfo, endCursor: sealedOnDemand(page.pageInfo.endCursor) },
    };
  };
}

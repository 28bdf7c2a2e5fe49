// A page's cursor is made from a row's key, which can be personal, as a card's number is. So no cursor leaves unsealed.
import { defaultFieldResolver, type GraphQLSchema, getNamedType } from "graphql";
import type { AccessContext } from "../access/enforce.ts";
import { type Resolver, readAccessRules } from "../access/rules.ts";
import type { Sealer } from "../crypto/seal.ts";
import { type Connection, foreignCursor } from "../database/pagination.ts";

/** Seals the cursors of every field that returns a connection, and opens its `after`. Resolvers see plain cursors only. */
export function sealCursors(schema: GraphQLSchema, sealer: Sealer): void {
  const { fields } = readAccessRules(schema);
  const personal = new Set(fields.filter(({ gets }) => gets === "RELEASE").map(({ type }) => `${type.name}Connection`));
  for (const { field } of fields) {
    const { name } = getNamedType(field.type);
    if (name.endsWith("Connection"))
      field.resolve = withSealedCursors(name, personal.has(name), sealer, field.resolve) as Resolver<unknown>;
  }
}

function withSealedCursors(
  connectionType: string,
  isPersonal: boolean,
  sealer: Sealer,
  resolve: Resolver<AccessContext> = defaultFieldResolver,
): Resolver<AccessContext> {
  // GraphQL calls a field that is a function, so only the cursors that were asked for are sealed.
  const sealedOnDemand = (cursor: string | null) => (): string | null =>
    cursor === null ? null : sealer.seal(cursor, connectionType);

  // A client may have kept a plain cursor from the first release, so those still work. The exception is a partner's
  // list of people, in which made-up cursors would find a key by halving.
  function open(cursor: string, { caller }: AccessContext): string {
    const opened = sealer.open(cursor, connectionType);
    if (opened === null && isPersonal && caller.kind === "PARTNER") throw foreignCursor();
    return opened ?? cursor;
  }

  return async (source, args, context, info) => {
    const after = args.after ? open(String(args.after), context) : null;
    const page = (await resolve(source, { ...args, after }, context, info)) as Connection<unknown> | null;
    if (!page) return page;
    return {
      nodes: page.nodes,
      edges: page.edges.map(({ node, cursor }) => ({ node, cursor: sealedOnDemand(cursor) })),
      pageInfo: { ...page.pageInfo, endCursor: sealedOnDemand(page.pageInfo.endCursor) },
    };
  };
}

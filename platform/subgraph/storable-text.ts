import { defaultFieldResolver, type GraphQLFieldResolver, type GraphQLSchema, isObjectType } from "graphql";
import { Refusal } from "../errors/refusal.ts";

type Resolver = GraphQLFieldResolver<unknown, unknown>;

/**
 * Makes every field refuse arguments that contain a NUL or half of a surrogate pair. PostgreSQL cannot store either.
 */
export function refuseUnstorableText(schema: GraphQLSchema): void {
  for (const type of Object.values(schema.getTypeMap())) {
    if (!isObjectType(type) || type.name.startsWith("_")) continue;
    for (const field of Object.values(type.getFields())) {
      if (field.args.length === 0 || field.name.startsWith("_")) continue;
      field.resolve = withTextCheck(field.resolve ?? defaultFieldResolver);
      field.subscribe &&= withTextCheck(field.subscribe);
    }
  }
}

function withTextCheck(resolve: Resolver): Resolver {
  return (source, args, context, info) => {
    requireStorable(args, "an argument");
    return resolve(source, args, context, info);
  };
}

function requireStorable(value: unknown, name: string): void {
  if (typeof value === "string" && (value.includes("\0") || !value.isWellFormed())) {
    throw new Refusal("INVALID_INPUT", `${name} holds a NUL or a broken Unicode character.`);
  }
  if (typeof value === "object" && value !== null) {
    for (const [key, inner] of Object.entries(value)) requireStorable(inner, Array.isArray(value) ? name : key);
  }
}

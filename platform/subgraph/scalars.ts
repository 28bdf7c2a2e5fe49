import { GraphQLError, GraphQLScalarType, valueFromASTUntyped } from "graphql";
import { z } from "zod";

function scalar<T>(name: string, read: (value: unknown) => T, write: (value: unknown) => unknown): GraphQLScalarType {
  return new GraphQLScalarType({
    name,
    parseValue: read,
    parseLiteral: (node) => read(valueFromASTUntyped(node)),
    serialize: write,
  });
}

function minorUnits(value: unknown): number {
  if (typeof value === "number" && Number.isSafeInteger(value)) return value;
  throw new GraphQLError("MinorUnits is a whole number of up to 53 bits: 3.49 USD is 349.");
}

const rfc3339 = z.iso.datetime({ offset: true });

function dateTime(value: unknown): Date {
  if (value instanceof Date) return value;
  const parsed = rfc3339.safeParse(value);
  if (parsed.success) return new Date(parsed.data);
  throw new GraphQLError("DateTime is an instant with an offset, such as 2026-03-01T17:30:00Z.");
}

export const scalars = {
  MinorUnits: scalar("MinorUnits", minorUnits, minorUnits),
  DateTime: scalar("DateTime", dateTime, (value) => dateTime(value).toISOString()),
};

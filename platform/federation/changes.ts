// The differences between two versions of an outside subgraph's schema.
import {
  BreakingChangeType,
  buildASTSchema,
  concatAST,
  findBreakingChanges,
  findDangerousChanges,
  type GraphQLSchema,
  Kind,
  parse,
  print,
} from "graphql";
import { ENTITIES, isExtended, ROOT_TYPES, SHARED_SCALARS } from "./entities.ts";
import type { OutsideSchema } from "./outside-schema.ts";
import { documentOf } from "./syntax.ts";

export interface Change {
  description: string;
  breaking: boolean;
}

/** The types that every version has, so that only their fields can differ. */
const SHARED_TYPES = parse(
  [
    ...[...ROOT_TYPES, ...ENTITIES.keys()].map((name) => `type ${name}`),
    ...SHARED_SCALARS.map((name) => `scalar ${name}`),
    "input _UsesEveryScalar { a: ID b: Int c: Float d: String e: Boolean }",
  ].join("\n"),
);

/** Breaking changes come first. Without an earlier version, everything has been added. */
export function changesBetween(before: OutsideSchema | undefined, after: OutsideSchema): Change[] {
  const older = comparable(before);
  const newer = comparable(after);
  // graphql-js reports only what can harm a client. What was added is what the opposite change would remove.
  const additions = findBreakingChanges(newer, older)
    .filter(({ type }) => type === BreakingChangeType.TYPE_REMOVED || type === BreakingChangeType.FIELD_REMOVED)
    .map(({ description }) => description.replace(/ was removed\.$/, " was added."));
  const changes = [
    ...findBreakingChanges(older, newer).map(({ description }) => ({ description, breaking: true })),
    ...(before ? accessChanges(before, after) : []),
    ...[...findDangerousChanges(older, newer).map(({ description }) => description), ...additions].map(
      (description) => ({ description, breaking: false }),
    ),
  ];
  if (changes.length === 0 && before && print(before.typeDefs) !== print(after.typeDefs))
    return [{ description: "Descriptions or other details changed, which affects no operation.", breaking: false }];
  return changes.sort((a, b) => Number(b.breaking) - Number(a.breaking));
}

function accessChanges(before: OutsideSchema, after: OutsideSchema): Change[] {
  return [...after.fields.values()].flatMap(({ coordinate, rule, ruleText }) => {
    const earlier = before.fields.get(coordinate);
    if (!earlier || earlier.ruleText === ruleText) return [];
    const description = `The access rule of ${coordinate} changed from ${earlier.ruleText ?? "none"} to ${ruleText ?? "none"}.`;
    return { description, breaking: rule !== undefined && rule.directive !== "public" };
  });
}

function comparable(outside: OutsideSchema | undefined): GraphQLSchema {
  const own = (outside?.typeDefs.definitions ?? []).flatMap((type) => {
    if (type.kind === Kind.SCALAR_TYPE_DEFINITION && SHARED_SCALARS.includes(type.name.value)) return [];
    if (type.kind !== Kind.OBJECT_TYPE_DEFINITION || !isExtended(type.name.value)) return type;
    const fields = type.fields?.filter(({ name }) => name.value !== outside?.keys.get(type.name.value));
    return { kind: Kind.OBJECT_TYPE_EXTENSION as const, name: type.name, fields };
  });
  return buildASTSchema(concatAST([SHARED_TYPES, documentOf(own)]), { assumeValid: true });
}

// The access directives of schema/access.graphql, as far as the gateway can enforce them for an outside subgraph.
import type { ConstDirectiveNode } from "graphql";
import { z } from "zod";
import { DataCategory, Right } from "../../generated/schema/types.ts";
import { argumentsOf } from "./syntax.ts";

export const ACCESS_DIRECTIVES = ["public", "right", "needToKnow"];

/** GraphQL accepts a single value in place of a list. */
const listOf = <Item extends z.ZodType>(item: Item): z.ZodType<z.output<Item>[]> =>
  z.preprocess((value) => [value ?? []].flat(), z.array(item));

const unknownValue = (what: string): { error(issue: { input: unknown }): string } => ({
  error: ({ input }) => `${JSON.stringify(input ?? null)} is not ${what}`,
});

const accessRule = z.discriminatedUnion("directive", [
  z.strictObject({ directive: z.literal("public") }),
  z.strictObject({
    directive: z.literal("right"),
    any: listOf(z.enum(Right).exclude(["INTERNAL"], unknownValue("a right"))).refine(
      (rights) => rights.length > 0,
      "`any` must name a right",
    ),
    // The gateway does not know which product, store or holder an outside record belongs to.
    scope: listOf(z.literal("ANY", "the only scope that applies to an outside subgraph is ANY")),
  }),
  z.strictObject({
    directive: z.literal("needToKnow"),
    // Each attribute is decided under its own id, which a directive cannot give.
    category: z.enum(DataCategory).exclude(["ATTRIBUTES"], unknownValue("a category that the gate can decide")),
    scope: z.never("personal fields of an outside subgraph never go to partners, so they take no scope").optional(),
  }),
]);

export type AccessRule = z.infer<typeof accessRule>;

export function readAccessRule(directive: ConstDirectiveNode): z.ZodSafeParseResult<AccessRule> {
  return accessRule.safeParse({ ...argumentsOf(directive), directive: directive.name.value });
}

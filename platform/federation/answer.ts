// Parses the outer part of an outside server's answer. The work is bounded, whatever the answer holds.
import { z } from "zod";
import { CallFailed } from "../transport/outbound.ts";

export type JsonObject = Record<string, unknown>;

export const MAX_ERRORS = 20;
const MAX_MESSAGE_LENGTH = 300;
const MAX_PATH_LENGTH = 40;

/** Cuts a list before its items are looked at, because each wrong item costs time. */
const firstOf = <Item extends z.ZodType>(count: number, item: Item): z.ZodType<z.output<Item>[]> =>
  z.preprocess((list) => (Array.isArray(list) ? list.slice(0, count) : list), z.array(item));

const serverError = z.object({
  message: z
    .string()
    .transform((message) => storable(message.slice(0, MAX_MESSAGE_LENGTH)))
    .catch("An error without a message"),
  path: firstOf(MAX_PATH_LENGTH, z.union([z.string().max(100), z.int().min(0)]))
    .optional()
    .catch(undefined),
  extensions: z
    .object({ code: z.string().max(100) })
    .optional()
    .catch(undefined),
});

const graphqlAnswer = z
  .object({ data: z.custom<JsonObject>(isObject).nullish(), errors: firstOf(MAX_ERRORS, serverError).nullish() })
  .refine(({ data, errors }) => data || errors?.length);

export type GraphqlAnswer = z.infer<typeof graphqlAnswer>;

/** Throws `CallFailed` unless the body is a GraphQL answer with data or errors. `AnswerReader` checks the data. */
export function parseGraphqlAnswer(body: string): GraphqlAnswer {
  try {
    return graphqlAnswer.parse(JSON.parse(body));
  } catch {
    throw new CallFailed("An answer that is not GraphQL");
  }
}

/** The entities in an answer to `_entities`. They are matched to their keys by position, so the count must be right. */
export function entitiesIn({ data }: GraphqlAnswer, count: number): (JsonObject | null)[] {
  const entities = data?._entities ?? Array<null>(count).fill(null);
  if (Array.isArray(entities) && entities.length === count && entities.every((each) => each === null || isObject(each)))
    return entities;
  throw new CallFailed("An answer that does not have one entity for each key");
}

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Removes what PostgreSQL cannot store. */
export function storable(text: string): string {
  return text.toWellFormed().replaceAll("\0", "");
}

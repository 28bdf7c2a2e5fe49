import { z } from "zod";
import { Refusal } from "../errors/refusal.ts";

/** Checks input from outside against its schema. Refuses with `INVALID_INPUT`, naming the first invalid value. */
export function parseInput<Schema extends z.ZodType>(schema: Schema, input: unknown): z.output<Schema> {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const path = issue?.path.map(String) ?? [];
  const prefix = path.length > 0 ? `${path.join(".")}: ` : "";
  throw new Refusal("INVALID_INPUT", `${prefix}${issue?.message}`, ...path);
}

/** Required text, trimmed. */
export function text(maxLength: number): z.ZodString {
  return z.string().trim().min(1, "must not be empty").max(maxLength, `must be at most ${maxLength} characters`);
}

/** Optional text, trimmed. Null, undefined and blank text all become null. */
export function optionalText(maxLength: number): z.ZodType<string | null> {
  return z
    .string()
    .trim()
    .max(maxLength, `must be at most ${maxLength} characters`)
    .nullish()
    .transform((value) => value || null);
}

export function list<Item extends z.ZodType>(item: Item, maxItems: number): z.ZodArray<Item> {
  return z.array(item).max(maxItems, `must have at most ${maxItems} items`);
}

/** A field of a partial update. Null becomes undefined, so both mean "leave unchanged". */
export function optionalChange<Value extends z.ZodType>(value: Value): z.ZodType<z.output<Value> | undefined> {
  return value.nullish().transform((parsed) => parsed ?? undefined);
}

export const emailAddress = text(254)
  .toLowerCase()
  .regex(/^[^\s@]+@[^\s@.]+(\.[^\s@.]+)+$/, "must be an e-mail address");

export const idempotencyKey = text(200);

export function wholeNumber(min: number, max: number): z.ZodInt {
  const message = `must be a whole number from ${min} to ${max}`;
  return z.int(message).min(min, message).max(max, message);
}

/** A whole number within bounds. Null and undefined become `defaultValue`. */
export function wholeNumberOr(defaultValue: number, min: number, max: number): z.ZodType<number> {
  return wholeNumber(min, max)
    .nullish()
    .transform((parsed) => parsed ?? defaultValue);
}

// The schemas of all benefit types together. The shop page does not import this file: see `Parsers`.
import { z } from "zod";
import { Refusal } from "../../../platform/errors/refusal.ts";
import { list, wholeNumber } from "../../../platform/input/parse.ts";
import { percentage, positiveAmount, price } from "../../money/input.ts";
import type { Money } from "../../money/money.ts";
import type { BenefitField, Parsers } from "./benefit-type.ts";
import { BENEFIT_TYPES, type Benefit } from "./index.ts";

export const PARSERS: Parsers = { z, wholeNumber, list, price, positiveAmount, percentage };

export const benefitSchema = z.discriminatedUnion(
  "type",
  BENEFIT_TYPES.map((type) => type.storedSchema(PARSERS)) as unknown as [z.ZodObject],
) as unknown as z.ZodType<Benefit>;

/** The fields of an input that takes a benefit. Each is optional, and `readBenefit` requires exactly one. */
export const benefitInputFields = Object.fromEntries(
  BENEFIT_TYPES.map((type) => [type.field, type.inputSchema(PARSERS).nullish()]),
) as Record<BenefitField, z.ZodOptional<z.ZodNullable<z.ZodType>>>;

export function readBenefit(
  parsed: Partial<Record<BenefitField, unknown>>,
  minorOf: (amount: Money, ...path: string[]) => number,
): Benefit {
  const [benefit, ...others] = BENEFIT_TYPES.flatMap(({ field, fromInput }) =>
    parsed[field] ? [fromInput(parsed[field], (amount, ...path) => minorOf(amount, field, ...path))] : [],
  );
  if (benefit && others.length === 0) return benefit;
  const fields = BENEFIT_TYPES.map(({ field }) => field);
  throw new Refusal(
    "INVALID_INPUT",
    `Give exactly one of ${fields.slice(0, -1).join(", ")} and ${fields.at(-1)}.`,
    "amountOff",
  );
}

import { z } from "zod";
import type { Benefit as BenefitView } from "../../generated/schema/types.ts";
import { Refusal } from "../errors/refusal.ts";
import { optionalText, parseInput, text } from "../input/parse.ts";
import { price } from "../money/input.ts";
import { shareOf } from "../money/shares.ts";

export const storedBenefit = z.discriminatedUnion("type", [
  z.object({ type: z.literal("amount"), minor: z.int(), currency: z.string() }),
  z.object({ type: z.literal("percent"), basisPoints: z.int() }),
]);

export type Benefit = z.infer<typeof storedBenefit>;

export const storedTerms = z.object({
  title: z.string(),
  reason: z.string().nullable(),
  benefit: storedBenefit,
  validForHours: z.int(),
});

/** What an offer says and gives, whether it comes from a campaign or is published directly. */
export type OfferTerms = z.infer<typeof storedTerms>;

const DEFAULT_HOURS = 24;
const MAX_HOURS = 90 * 24;

const termsInput = z.object({
  title: text(120),
  reason: optionalText(200),
  amountOff: price.refine((amount) => amount.minor > 0, "must be more than nothing").nullish(),
  percentOff: z
    .number()
    .min(0.01, "must be at least 0.01")
    .max(100, "must be at most 100")
    .refine((percent) => Number(percent.toFixed(2)) === percent, "must have at most two decimals")
    .nullish(),
  validForHours: z.int().min(1, "must be at least 1").max(MAX_HOURS, `must be at most ${MAX_HOURS}`).nullish(),
});

export function parseTerms(input: unknown): OfferTerms {
  const { title, reason, amountOff, percentOff, validForHours } = parseInput(termsInput, input);
  const terms = { title, reason, validForHours: validForHours ?? DEFAULT_HOURS };
  if (amountOff && !percentOff) return { ...terms, benefit: { type: "amount", ...amountOff } };
  if (percentOff && !amountOff) {
    return { ...terms, benefit: { type: "percent", basisPoints: Math.round(percentOff * 100) } };
  }
  throw new Refusal("INVALID_INPUT", "Give either amountOff or percentOff.", "amountOff");
}

/** A benefit in the API's terms. */
export function describeBenefit(benefit: Benefit): Required<BenefitView> {
  return benefit.type === "amount"
    ? { amountOff: { minor: benefit.minor, currency: benefit.currency }, percentOff: null }
    : { amountOff: null, percentOff: benefit.basisPoints / 100 };
}

/** A percentage holds in any currency, an amount only in its own. */
export function holdsIn(benefit: Benefit, currency: string): boolean {
  return benefit.type === "percent" || benefit.currency === currency;
}

/** What the benefit takes off an amount: never more than all of it. */
export function discountOn(minor: number, benefit: Benefit): number {
  return benefit.type === "amount" ? Math.min(benefit.minor, minor) : shareOf(minor, benefit.basisPoints);
}

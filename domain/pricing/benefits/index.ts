import type { Benefit as ApiBenefit } from "../../../generated/schema/types.ts";
import type { Money } from "../../money/money.ts";
import { dearestFirst, type Saving, type Units } from "../units.ts";
import { amountOff } from "./amount-off.ts";
import type { BenefitField, BenefitType } from "./benefit-type.ts";
import { bundle } from "./bundle.ts";
import { fixedPrice } from "./fixed-price.ts";
import { multiBuy } from "./multi-buy.ts";
import { percentOff } from "./percent-off.ts";
import { rebate } from "./rebate.ts";
import type { Scope } from "./savings.ts";

/** A new benefit type is added here. The type checker asks for one for each field of `Benefit` in the schema. */
const BY_FIELD = { amountOff, percentOff, fixedPrice, multiBuy, bundle, rebate } satisfies {
  [Field in BenefitField]: { field: Field };
};

/** A benefit as campaigns and offers store it. */
export type Benefit = ReturnType<(typeof BY_FIELD)[BenefitField]["fromInput"]>;

type AnyBenefitType = BenefitType<Benefit, BenefitField, unknown>;

export const BENEFIT_TYPES: readonly AnyBenefitType[] = Object.values(BY_FIELD);

const BY_TYPE = Object.fromEntries(BENEFIT_TYPES.map((each) => [each.type, each])) as Record<
  Benefit["type"],
  AnyBenefitType
>;

export const typeOf = (benefit: Benefit): AnyBenefitType => BY_TYPE[benefit.type];

/** Chooses among the units that a benefit covers, and says what comes off each. Null when there are too few for a set. */
export function savingsOf(
  { benefit, scope, maxQuantity = Number.POSITIVE_INFINITY }: { benefit: Benefit; scope: Scope; maxQuantity?: number },
  units: readonly Units[],
): Saving[] | null {
  return typeOf(benefit).savings(benefit, { units: units.toSorted(dearestFirst), scope, maxQuantity });
}

export const makesSets = (benefit: Benefit): boolean => typeOf(benefit).quantityPerSet !== undefined;

/** The products that a benefit lists itself, as a bundle does. Null for one that applies to its campaign's target. */
export const ownProductsOf = (benefit: Benefit): string[] | null => typeOf(benefit).products?.(benefit) ?? null;

/** Null when the value depends on the basket. */
export const fixedValueOf = (benefit: Benefit): number | null => typeOf(benefit).fixedValue?.(benefit) ?? null;

/** The amount in the benefit that an input of the API gives, if there is one. */
export function benefitAmountIn(input: Pick<ApiBenefit, BenefitField>): Money | undefined {
  for (const { field, amountIn } of BENEFIT_TYPES) {
    const value = input[field];
    if (value && amountIn) return amountIn(value);
  }
  return undefined;
}

/** A benefit from the API as a headline and a word to go with it: `$100` and `off`. */
export function wordingOf(
  benefit: Pick<ApiBenefit, BenefitField>,
  format: (amount: Money) => string,
): [headline: string, word: string] {
  for (const { field, wording } of BENEFIT_TYPES) {
    const value = benefit[field];
    if (value) return wording(value, format);
  }
  return ["", ""];
}

import type { z } from "zod";
import type { Benefit as ApiBenefit } from "../../../generated/schema/types.ts";
import type { list, wholeNumber } from "../../../platform/input/parse.ts";
import type { percentage, positiveAmount, price } from "../../money/input.ts";
import type { Money } from "../../money/money.ts";
import type { Saving } from "../units.ts";
import type { Candidates } from "./savings.ts";

/** The fields of `Benefit` in the GraphQL schema that each stand for one benefit type. */
export type BenefitField = Exclude<keyof ApiBenefit, "minSpend">;

/**
 * The parsers that a benefit type builds its schemas from. They are passed in, not imported, because the shop page imports
 * the benefit types for their wording, and a phone should not have to download zod for that.
 */
export interface Parsers {
  z: typeof z;
  wholeNumber: typeof wholeNumber;
  list: typeof list;
  price: typeof price;
  positiveAmount: typeof positiveAmount;
  percentage: typeof percentage;
}

/** The file that `aislewise quote` reads has decimal amounts, such as "3.25", and SKUs in place of barcodes. */
interface QuoteFileParsers extends Parsers {
  /** Gives minor units. */
  amount: z.ZodType<number>;
  quantity: z.ZodType<number>;
  sku: z.ZodType<string>;
}

/** One kind of benefit, such as a percentage off. Amounts in `Stored` are minor units of the offer's currency. */
export interface BenefitType<Stored extends { type: string }, Field extends BenefitField, Input> {
  type: Stored["type"];
  /** Its field in the GraphQL type `Benefit`, and in each input that takes a benefit. */
  field: Field;

  // Schema

  /** How campaigns and offers store it. Released data must stay readable. */
  storedSchema(parsers: Parsers): z.ZodObject & z.ZodType<Stored>;
  /** What the API accepts in `field`. */
  inputSchema(parsers: Parsers): z.ZodType<Input>;
  /** `minorOf` refuses an amount in another currency. Its `path` leads from `field` to that amount. */
  fromInput(input: Input, minorOf: (amount: Money, ...path: string[]) => number): Stored;
  toApi(benefit: Stored, money: (minor: number) => Money): NonNullable<ApiBenefit[Field]>;
  /** The amount in it, if it has one. A campaign that names no currency takes this amount's. */
  amountIn?(value: NonNullable<ApiBenefit[Field]>): Money;
  /** Its name in the file of `aislewise quote`, and the fields that it has there. */
  inQuoteFile(parsers: QuoteFileParsers): {
    name: string;
    fields: z.ZodRawShape;
    read(fields: never): Stored;
  };

  // Pricing

  /** Chooses among the candidate units, and says what comes off each. Null when there are too few for a set. */
  savings(benefit: Stored, candidates: Candidates): Saving[] | null;
  /** For a benefit that needs several units together: how many units of `maxQuantity` one set uses up. */
  quantityPerSet?(benefit: Stored): number;
  /** For a benefit that lists its own products. It then ignores the campaign's target. */
  products?(benefit: Stored): string[];
  /** True when the shopper pays the full price, and is credited after the return period. */
  isRebate?: true;

  // Bounds. Budgets reserve an offer's largest value, and grants limit it.

  /** The most that it gives in one use, if that is the same in every basket. */
  fixedValue?(benefit: Stored): number;
  /** The share of the price that it takes off, in hundredths of a percent, if that is the same in every basket. */
  fixedShare?(benefit: Stored): number;

  // Wording

  /** What a shopper reads on the offer: a headline, and a word to go with it, such as `$100` and `off`. */
  wording(value: NonNullable<ApiBenefit[Field]>, format: (amount: Money) => string): [headline: string, word: string];
}

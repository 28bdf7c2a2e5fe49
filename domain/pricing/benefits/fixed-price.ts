import type { Money } from "../../money/money.ts";
import { amountFor } from "../quantity.ts";
import type { BenefitType } from "./benefit-type.ts";
import { savingsPerUnit } from "./savings.ts";

type FixedPrice = {
  type: "fixedPrice";
  minor: number;
};

/** Each unit costs this price. A unit that is cheaper already keeps its own. */
export const fixedPrice: BenefitType<FixedPrice, "fixedPrice", Money> = {
  type: "fixedPrice",
  field: "fixedPrice",

  storedSchema: ({ z }) => z.object({ type: z.literal("fixedPrice"), minor: z.int() }),
  inputSchema: ({ price }) => price,
  fromInput: (amount, minorOf) => ({ type: "fixedPrice", minor: minorOf(amount) }),
  toApi: ({ minor }, money) => money(minor),
  amountIn: (amount) => amount,
  inQuoteFile: ({ amount }) => ({
    name: "fixed",
    fields: { price: amount },
    read: (fields: { price: number }) => ({ type: "fixedPrice", minor: fields.price }),
  }),

  savings: ({ minor }, candidates) => savingsPerUnit(candidates, ({ left, size }) => left - amountFor(size, minor)),

  wording: (amount, format) => [format(amount), "each"],
};

import { leftToPay, take } from "../units.ts";
import type { BenefitType } from "./benefit-type.ts";
import { savingsOnSets, spreadByPrice } from "./savings.ts";

type Counts = {
  buy: number;
  free: number;
};

/** Buy some units and get more free, as in "3 for 2". The cheapest units of each set are the free ones. */
export const multiBuy: BenefitType<Counts & { type: "multiBuy" }, "multiBuy", Counts> = {
  type: "multiBuy",
  field: "multiBuy",

  storedSchema: ({ z }) => z.object({ type: z.literal("multiBuy"), buy: z.int(), free: z.int() }),
  inputSchema: ({ z, wholeNumber }) => z.object({ buy: wholeNumber(1, 100), free: wholeNumber(1, 100) }),
  fromInput: ({ buy, free }) => ({ type: "multiBuy", buy, free }),
  toApi: ({ buy, free }) => ({ buy, free }),
  inQuoteFile: ({ quantity }) => ({
    name: "multibuy",
    fields: { buy: quantity, free: quantity },
    read: ({ buy, free }: Counts) => ({ type: "multiBuy", buy, free }),
  }),

  savings: ({ buy, free }, { units, maxQuantity }) =>
    savingsOnSets([take(units, maxQuantity)], buy + free, (set) =>
      spreadByPrice(leftToPay(set) - leftToPay(take(set, buy)), set),
    ),
  quantityPerSet: ({ buy, free }) => buy + free,

  wording: ({ buy, free }) => [`${buy + free} for ${buy}`, ""],
};

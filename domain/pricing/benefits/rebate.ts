import type { Money } from "../../money/money.ts";
import type { BenefitType } from "./benefit-type.ts";
import { savingsOfAmount } from "./savings.ts";

type Rebate = {
  type: "rebate";
  minor: number;
};

/** A fixed amount that the shopper gets back as credit, after the return period. */
export const rebate: BenefitType<Rebate, "rebate", Money> = {
  type: "rebate",
  field: "rebate",

  storedSchema: ({ z }) => z.object({ type: z.literal("rebate"), minor: z.int() }),
  inputSchema: ({ positiveAmount }) => positiveAmount,
  fromInput: (amount, minorOf) => ({ type: "rebate", minor: minorOf(amount) }),
  toApi: ({ minor }, money) => money(minor),
  amountIn: (amount) => amount,
  inQuoteFile: ({ amount }) => ({
    name: "rebate",
    fields: { amount },
    read: (fields: { amount: number }) => ({ type: "rebate", minor: fields.amount }),
  }),

  savings: ({ minor }, candidates) => savingsOfAmount(minor, candidates),
  isRebate: true,
  fixedValue: ({ minor }) => minor,

  wording: (amount, format) => [format(amount), "back"],
};

import type { Money } from "../../money/money.ts";
import type { BenefitType } from "./benefit-type.ts";
import { savingsOfAmount } from "./savings.ts";

type AmountOff = {
  type: "amount";
  minor: number;
};

/** A fixed amount off. */
export const amountOff: BenefitType<AmountOff, "amountOff", Money> = {
  type: "amount",
  field: "amountOff",

  storedSchema: ({ z }) => z.object({ type: z.literal("amount"), minor: z.int() }),
  inputSchema: ({ positiveAmount }) => positiveAmount,
  fromInput: (amount, minorOf) => ({ type: "amount", minor: minorOf(amount) }),
  toApi: ({ minor }, money) => money(minor),
  amountIn: (amount) => amount,
  inQuoteFile: ({ amount }) => ({
    name: "amount",
    fields: { amount },
    read: (fields: { amount: number }) => ({ type: "amount", minor: fields.amount }),
  }),

  savings: ({ minor }, candidates) => savingsOfAmount(minor, candidates),
  fixedValue: ({ minor }) => minor,

  wording: (amount, format) => [format(amount), "off"],
};

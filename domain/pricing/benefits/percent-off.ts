import { shareOf } from "../../money/shares.ts";
import type { BenefitType } from "./benefit-type.ts";
import { savingsPerGroup } from "./savings.ts";

type PercentOff = {
  type: "percent";
  /** Hundredths of a percent. */
  basisPoints: number;
};

/** A percentage off. */
export const percentOff: BenefitType<PercentOff, "percentOff", number> = {
  type: "percent",
  field: "percentOff",

  storedSchema: ({ z }) => z.object({ type: z.literal("percent"), basisPoints: z.int() }),
  inputSchema: ({ percentage }) => percentage.refine((basisPoints) => basisPoints > 0, "must be at least 0.01"),
  fromInput: (basisPoints) => ({ type: "percent", basisPoints }),
  toApi: ({ basisPoints }) => basisPoints / 100,
  inQuoteFile: ({ percentage }) => ({
    name: "percent",
    fields: { percent: percentage },
    read: ({ percent }: { percent: number }) => ({ type: "percent", basisPoints: percent }),
  }),

  savings: ({ basisPoints }, candidates) => savingsPerGroup(candidates, (left) => shareOf(left, basisPoints)),
  fixedShare: ({ basisPoints }) => basisPoints,

  wording: (percent) => [`${percent}%`, "off"],
};

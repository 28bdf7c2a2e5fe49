import { z } from "zod";
import { DEFAULT_EPSILON, MAX_EPSILON, MIN_EPSILON } from "../../../../domain/statistics/budget.ts";
import type { OfferSettings, Prisma } from "../../../../generated/prisma/store/client.ts";
import type { OfferSettingsInput } from "../../../../generated/schema/store.ts";
import { optionalChange, parseInput, wholeNumber } from "../../../../platform/input/parse.ts";
import type { Runtime, Transaction } from "../../runtime.ts";

/** The retailer's settings are one row, which exists only after the first change. */
const DEFAULTS = {
  id: 1,
  approvalRequired: false,
  returnDays: 30,
  repriceReturns: false,
  epsilon: DEFAULT_EPSILON,
  labelLayouts: [],
  segmentRules: [],
  segmentSizes: [],
  simulatedUntil: null,
} satisfies OfferSettings;

const settingsInput = z.object({
  approvalRequired: optionalChange(z.boolean()),
  returnDays: optionalChange(wholeNumber(0, 365)),
  repriceReturns: optionalChange(z.boolean()),
  epsilon: optionalChange(
    z
      .number()
      .refine(
        (value) => value >= MIN_EPSILON && value <= MAX_EPSILON && Math.round(value * 100) / 100 === value,
        `must be from ${MIN_EPSILON} to ${MAX_EPSILON}, with at most two decimals`,
      ),
  ),
} satisfies Record<keyof OfferSettingsInput, z.ZodType>);

export async function offerSettings(db: Transaction): Promise<OfferSettings> {
  return (await db.offerSettings.findFirst()) ?? DEFAULTS;
}

export function readOfferSettings({ db }: Runtime): Promise<OfferSettings> {
  return offerSettings(db);
}

export async function changeOfferSettings({ db }: Runtime, input: OfferSettingsInput): Promise<OfferSettings> {
  return saveOfferSettings(db, parseInput(settingsInput, input));
}

export async function saveOfferSettings(
  db: Transaction,
  data: Prisma.OfferSettingsUpdateInput,
): Promise<OfferSettings> {
  await db.offerSettings.createMany({ data: DEFAULTS, skipDuplicates: true });
  return db.offerSettings.update({ where: { id: DEFAULTS.id }, data });
}

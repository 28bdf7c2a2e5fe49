// One person in a supplier's public user model, which is the customer records that the supplier shares.
import { z } from "zod";
import { normalizeCode } from "../../platform/crypto/codes.ts";
import { sha256 } from "../../platform/crypto/secrets.ts";
import { list, optionalText, text } from "../../platform/input/parse.ts";
import { localDate } from "../../platform/runtime/local-time.ts";
import { PROPERTY_NAMES, type Property } from "./properties.ts";

export const MAX_REGISTRATIONS = 200;

/** Malformed values are accepted, because the matcher can still use them as evidence. */
export const personValues = z.object(
  Object.fromEntries(PROPERTY_NAMES.map((name) => [name, optionalText(300)])) as Record<
    Property,
    z.ZodType<string | null>
  >,
);

const registration = z.object({
  gtin: text(20),
  registeredOn: localDate,
  warrantyUntil: localDate.nullable().default(null),
});

export const publicPerson = z.object({
  id: text(300),
  values: personValues,
  claimHash: optionalText(43),
  registrations: list(registration, MAX_REGISTRATIONS),
});

export type PublicPerson = z.infer<typeof publicPerson>;

export const personRow = z.object({
  id: text(100),
  values: personValues,
  released: z.array(z.enum(PROPERTY_NAMES)).nullish(),
  releasedTo: list(text(60), 50),
  claimCode: optionalText(100).refine(
    (code) => code === null || normalizeCode(code).length >= 12,
    "must have at least 12 characters, so that it cannot be guessed",
  ),
});

export const registrationRow = registration.omit({ gtin: true }).extend({ person: text(100), barcode: text(20) });

export function claimHashOf(code: string): string {
  return sha256(normalizeCode(code));
}

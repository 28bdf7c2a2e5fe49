// The schemas of imported records, as the API accepts them. The file reader validates rows with the same schemas, so a
// dry run finds the same malformed values as a real import.
import { z } from "zod";
import { emailAddress, optionalText, text, wholeNumber } from "../../platform/input/parse.ts";
import { localDate, timeZone } from "../../platform/runtime/local-time.ts";
import { currencyCode, price } from "../money/input.ts";
import { handle } from "../names/handles.ts";
import { NO_CARD_NUMBER } from "../payments/card-number.ts";

const orNull = <Value>(value: z.ZodType<Value>): z.ZodType<Value | null> => value.nullable().default(null);
const freeText = (maxLength: number): z.ZodString => text(maxLength).refine(...NO_CARD_NUMBER);
const optionalId = optionalText(60);

export const productRow = z.object({
  barcode: z.string().nullish(),
  sku: optionalText(100),
  name: text(300),
  brand: optionalText(200),
  category: optionalText(500),
  price: orNull(price),
});

export const coordinates = z.object({
  latitude: z.number("must be from -90 to 90").min(-90, "must be from -90 to 90").max(90, "must be from -90 to 90"),
  longitude: z
    .number("must be from -180 to 180")
    .min(-180, "must be from -180 to 180")
    .max(180, "must be from -180 to 180"),
});

export const storeArea = coordinates.extend({ radiusMeters: wholeNumber(10, 5000) });

export const storeRow = z.object({
  code: optionalId,
  name: text(120),
  region: handle,
  postcode: text(20),
  timeZone,
  currency: currencyCode,
  area: orNull(storeArea),
});

export const priceRow = z.object({
  store: text(120),
  barcode: optionalText(20),
  sku: optionalText(100),
  price: orNull(price),
  stock: orNull(wholeNumber(-1_000_000_000, 1_000_000_000)),
  overstockAbove: orNull(wholeNumber(0, 1_000_000_000)),
});

export const personalDetails = {
  salutation: freeText(20),
  firstName: freeText(100),
  lastName: freeText(100),
  email: emailAddress,
  phone: text(40).regex(/^\+?[\s()./-]*(\d[\s()./-]*){5,}((x|ext\.?) ?\d+)?$/i, "must be a phone number"),
  address: freeText(300),
  postcode: text(20),
  birthDate: localDate.refine((day) => day > "1900" && new Date(day) < new Date(), "must be in the past"),
  birthCity: freeText(100),
  username: freeText(100),
};

export const customerRow = z.object({
  number: text(60),
  salutation: personalDetails.salutation.nullish(),
  firstName: personalDetails.firstName.nullish(),
  lastName: personalDetails.lastName.nullish(),
  email: personalDetails.email.nullish(),
  phone: personalDetails.phone.nullish(),
  address: personalDetails.address.nullish(),
  postcode: personalDetails.postcode.nullish(),
  birthDate: personalDetails.birthDate.nullish(),
});

export const loyaltyCardNumber = z
  .string()
  .transform((typed) => typed.normalize("NFKC").replace(/[\s-]/g, "").toUpperCase())
  .pipe(text(60))
  .refine((number) => /[\p{L}\p{N}]/u.test(number), "must have a digit or a letter");

export const loyaltyCardRow = z.object({
  number: loyaltyCardNumber,
  customer: optionalId,
  blocked: orNull(z.boolean()),
});

export const purchaseRow = z.object({
  customer: optionalId,
  receipt: optionalId,
  store: optionalText(120),
  at: z.date(),
  barcode: optionalText(20),
  sku: optionalText(100),
  quantity: z.number().min(-1e9, "is too large").max(1e9, "is too large"),
  amount: z.object({ minor: wholeNumber(-1e12, 1e12), currency: currencyCode }),
});

export const memberRow = z.object({
  number: text(60),
  name: optionalText(120),
  tier: optionalText(60).transform((tier) => tier?.toLowerCase() ?? null),
  suspended: orNull(z.boolean()),
});

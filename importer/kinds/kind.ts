import type { Endpoint } from "../../client/index.ts";
import type { BrandAssignInput, ImportFinish, ImportOutcomeFragment } from "../../generated/operations/tools.ts";
import type { Cell } from "../../platform/files/csv.ts";
import type { Operation } from "../../platform/transport/operation.ts";
import type { Shape } from "../files/read.ts";

export interface ImportInput<Input> {
  rows: Input[];
  importId?: string | null;
  finish?: ImportFinish | null;
  brands?: BrandAssignInput[] | null;
}

/** One kind of record: how a file has it, how the API takes it, and how it is written out again. */
export interface Kind<Field extends string, Row, Input> extends Shape<Field, Row> {
  mutation: Operation<{ result: ImportOutcomeFragment }, { input: ImportInput<Input> }>;
  inputsOf(row: Row): Input[];
  /** The header, and then every record. */
  exported(endpoint: Endpoint): AsyncGenerator<Cell[]>;
}

export type AnyKind = Kind<string, unknown, unknown>;

/** Checks a kind against its own types, and then forgets them, so that all kinds fit in one table. */
export function kind<const Field extends string, Row, Input>(
  definition: { headers: Record<Field, readonly string[]> } & Kind<NoInfer<Field>, Row, Input>,
): Kind<Field, Row, Input> {
  return definition;
}

export const HEADERS = {
  barcode: [
    "barcode",
    "variant barcode",
    "variant barcodes",
    "barcodes",
    "gtin",
    "ean",
    "upc",
    "ean13",
    "gtin13",
    "gtin14",
    "gtin12",
    "upca",
    "ean code",
    "upc code",
    "gtin code",
    "ean upc",
    "upc ean",
    "barcode number",
    "g:gtin",
  ],
  sku: [
    "sku",
    "variant sku",
    "product id",
    "stock code",
    "item number",
    "item id",
    "item code",
    "article number",
    "product code",
  ],
  store: ["store", "store id", "store code", "store number", "store name", "branch", "shop", "location"],
  customer: [
    "customer",
    "customer id",
    "customer number",
    "customer no",
    "cust id",
    "household id",
    "household key",
    "client id",
    "loyalty number",
    "loyalty id",
  ],
  currency: ["currency", "currency code", "price currency"],
  postcode: ["postcode", "postal code", "zip", "zip code", "plz"],
  firstName: ["first name", "given name", "forename", "first"],
  lastName: ["last name", "surname", "family name", "last"],
  birthDate: ["birth date", "date of birth", "dob", "birthday", "born"],
  email: ["email", "email address", "mail"],
  phone: ["phone", "phone number", "telephone", "mobile", "mobile number", "tel"],
} as const;

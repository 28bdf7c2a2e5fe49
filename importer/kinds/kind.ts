import type { Endpoint } from "../../client/index.ts";
import type { BrandAssignInput, ImportFinish, ImportOutcomeFragment } from "../../generated/operations/tools.ts";
import type { Cell } from "../../platform/files/csv.ts";
import type { Operation } from "../../platform/transport/operation.ts";
import type { Shape } from "../files/read.ts";

interface ImportInput<Input> {
  rows: Input[];
  importId?: string | null;
  finish?: ImportFinish | null;
  brands?: BrandAssignInput[] | null;
}

/** One kind of record, such as products: how to read it from a file, send it to the API, and export it. */
export interface Kind<Field extends string, Row, Input> extends Shape<Field, Row> {
  mutation: Operation<{ result: ImportOutcomeFragment }, { input: ImportInput<Input> }>;
  /** Converts a row to the mutation's inputs. One row can give several, such as a product with two barcodes. */
  inputsOf(row: Row): Input[];
  /** Yields the header row, and then a row for each record. */
  exported(endpoint: Endpoint): AsyncGenerator<Cell[]>;
}

/** For `satisfies`. When a row's schema gains a field, the type checker fails until the kind reads that field too. */
export type EveryField<Schema extends { shape: object }, ReadElsewhere extends keyof Schema["shape"] = never> = Record<
  Exclude<keyof Schema["shape"], ReadElsewhere>,
  unknown
>;

export type AnyKind = Kind<string, unknown, unknown>;

/** Returns its argument. It exists so that TypeScript infers a kind's fields from `headers`, and checks the rest. */
export function defineKind<const Field extends string, Row, Input>(
  definition: { headers: Record<Field, readonly string[]> } & Kind<NoInfer<Field>, Row, Input>,
): Kind<Field, Row, Input> {
  return definition;
}

/** The accepted headers for fields that several kinds have, best first. */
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

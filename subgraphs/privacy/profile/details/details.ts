import { z } from "zod";
import { personalDetails } from "../../../../domain/imports/rows.ts";
import { NO_CARD_NUMBER } from "../../../../domain/payments/card-number.ts";
import type { Detail } from "../../../../generated/prisma/privacy/client.ts";
import type { DetailsUpdateInput, ShopperDetails } from "../../../../generated/schema/privacy.ts";
import type { DataCategory } from "../../../../generated/schema/types.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { parseInput, text } from "../../../../platform/input/parse.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { type Vocabulary, vocabularyOf } from "../../vocabulary/vocabulary.ts";
import { requeueMatching } from "../consent/matching.ts";

type Field = Exclude<keyof ShopperDetails, "attributes" | "vouched">;

export const CATEGORY_OF: Record<Field, DataCategory> = {
  salutation: "SALUTATION",
  firstName: "FIRST_NAME",
  lastName: "LAST_NAME",
  email: "EMAIL",
  phone: "PHONE",
  address: "ADDRESS",
  postcode: "POSTCODE",
  birthDate: "BIRTH_DATE",
  birthCity: "BIRTH_CITY",
  username: "USERNAME",
  paymentReference: "PAYMENT_REFERENCE",
};

const fields = Object.entries(CATEGORY_OF) as [Field, DataCategory][];
const VALUE_SCHEMAS: Record<Field, z.ZodType<string>> = {
  ...personalDetails,
  paymentReference: text(100).refine(...NO_CARD_NUMBER),
};

/** A field that is left out keeps its value. A null or blank field deletes the value. */
const detailChanges = z.object(
  Object.fromEntries(
    Object.entries(VALUE_SCHEMAS).map(([name, value]) => [
      name,
      z.preprocess((raw) => (typeof raw === "string" && raw.trim() === "" ? null : raw), value.nullish()).optional(),
    ]),
  ),
);

/** Reads and decrypts details. It does not ask the privacy gate. */
export async function detailsOf(
  { db, vault }: Pick<Runtime, "vault"> & { db: Transaction },
  shopperIds: string[],
): Promise<Detail[]> {
  const rows = await db.detail.findMany({ where: { shopperId: { in: shopperIds } }, orderBy: { category: "asc" } });
  return rows.map((row) => ({ ...row, value: vault.open(row.value, row.shopperId) }));
}

export function describeDetails(details: readonly Detail[]): ShopperDetails {
  const remaining = new Map(details.map(({ category, value }) => [category, value]));
  remaining.delete("IDENTIFIER");
  const described: ShopperDetails = {
    attributes: [],
    vouched: details
      .filter(({ vouched, category }) => vouched && category !== "IDENTIFIER")
      .map(({ category }) => category),
  };
  for (const [name, category] of fields) {
    described[name] = remaining.get(category) ?? null;
    remaining.delete(category);
  }
  return { ...described, attributes: [...remaining].map(([attribute, value]) => ({ attribute, value })) };
}

/** `vouched` means that the retailer has checked the values. A value that changes without it is no longer vouched. */
export async function updateDetails(
  { db, vault, clock }: Runtime,
  shopperId: string,
  input: DetailsUpdateInput,
  vouched = false,
): Promise<void> {
  const changes = parseInput(detailChanges, input);
  const values = attributeChanges(await vocabularyOf(db), input);
  for (const [name, category] of fields) if (changes[name] !== undefined) values.set(category, changes[name]);

  const removed = [...values].flatMap(([category, value]) => (value === null ? [category] : []));
  const sealedValues = [...values].flatMap(([category, value]) =>
    value === null ? [] : [{ category, value: vault.seal(value, shopperId) }],
  );
  await db.$transaction(async (tx) => {
    await requeueMatching(tx, vault, shopperId, clock());
    await tx.detail.deleteMany({ where: { shopperId, category: { in: removed } } });
    await tx.$executeRaw`
      INSERT INTO "Detail" AS known ("shopperId", category, value, vouched)
      SELECT ${shopperId}, category, value, ${vouched}
      FROM jsonb_to_recordset(${JSON.stringify(sealedValues)}::jsonb) AS given(category text, value text)
      ORDER BY category
      ON CONFLICT ("shopperId", category) DO UPDATE SET value = excluded.value,
        -- A vouched value stays vouched only if it has not changed.
        vouched = excluded.vouched OR (known.vouched AND known.value = excluded.value)`;
  });
}

function attributeChanges(vocabulary: Vocabulary, { attributes }: DetailsUpdateInput): Map<string, string | null> {
  return new Map(
    (attributes ?? []).map(({ attribute, value }, index) => {
      const term = vocabulary.find("DATA", attribute);
      if (!term?.ranges.length)
        throw new Refusal("INVALID_INPUT", "There is no such attribute.", "attributes", index, "attribute");
      if (value && !term.ranges.includes(value)) {
        throw new Refusal(
          "INVALID_INPUT",
          `${term.label} is one of: ${term.ranges.join(", ")}.`,
          "attributes",
          index,
          "value",
        );
      }
      return [term.id, value || null];
    }),
  );
}

// The retailer's own records of its customers. They are stored as details, so the privacy gate protects them too.

import { customerRow } from "../../../../domain/imports/rows.ts";
import {
  CustomerAssign,
  CustomerHasPurchases,
  CustomerShoppers,
  ShopperExists,
} from "../../../../generated/operations/subgraphs.ts";
import type { CustomerLinkInput } from "../../../../generated/schema/privacy.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { parseInput } from "../../../../platform/input/parse.ts";
import { type Importer, mapValidRows, validRows } from "../../../../platform/subgraph/import-staging.ts";
import { ask } from "../../../../platform/transport/ask.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { requeueMatching } from "../consent/matching.ts";
import { CATEGORY_OF, detailsOf } from "./details.ts";

/** An import never overwrites a value that the shopper typed. An empty cell leaves the stored value as it is. */
export function customerImporter({ peers, vault, clock }: Runtime): Importer<Transaction> {
  return {
    kind: "customers",
    async check(uploaded) {
      const rows = mapValidRows(uploaded, (row) => parseInput(customerRow, row));
      const numbers = validRows(rows).map(({ number }) => number);
      const ids = (await ask(peers.store, CustomerShoppers, { numbers })).customerShoppers.values();
      return mapValidRows(rows, ({ number, ...details }) => {
        const shopperId = ids.next().value ?? "";
        const values = Object.entries(details).flatMap(([field, value]) =>
          value ? [[CATEGORY_OF[field as keyof typeof details], vault.seal(value, shopperId)]] : [],
        );
        return { shopperId, details: { IDENTIFIER: vault.seal(number, shopperId), ...Object.fromEntries(values) } };
      });
    },
    async store(tx, importId) {
      const [counts] = await tx.$queryRaw<{ total: number; created: number; changed: number }[]>`
        -- If the file has a customer twice, the last row counts.
        WITH entry AS (
          SELECT DISTINCT ON ("shopperId") given.*
          FROM "ImportRow", jsonb_to_record(row) AS given("shopperId" text, details jsonb)
          WHERE "importId" = ${importId} ORDER BY "shopperId", position DESC
        ), written AS (
          INSERT INTO "Detail" AS known ("shopperId", category, value, vouched)
          SELECT "shopperId", key, value, true FROM entry, jsonb_each_text(details)
          ON CONFLICT ("shopperId", category) DO UPDATE SET value = excluded.value, vouched = true
          -- Updates a vouched value that differs, and vouches for a typed value that is the same.
          -- A typed value that differs is left as it is.
          WHERE known.vouched <> (known.value = excluded.value)
          RETURNING "shopperId", category
        ), requeued AS (
          -- Shoppers whose details have changed are matched again.
          UPDATE "Seeker" SET revision = revision + 1, "dueAt" = ${clock()}
          WHERE "shopperId" IN (SELECT "shopperId" FROM written)
        )
        SELECT (SELECT count(*)::int FROM entry) AS total,
          count(DISTINCT "shopperId")::int AS changed,
          -- The customer number is written only for a new customer.
          count(*) FILTER (WHERE category = 'IDENTIFIER')::int AS created
        FROM written`;
      const { total = 0, created = 0, changed = 0 } = counts ?? {};
      return { created, updated: changed - created, unchanged: total - changed };
    },
  };
}

/** Returns the shopper id for a customer number. Refuses a number that no imported customer or purchase has. */
export async function shopperOfCustomer({ db, peers }: Runtime, number: string): Promise<string> {
  const [shopperId = ""] = (await ask(peers.store, CustomerShoppers, { numbers: [number] })).customerShoppers;
  if (
    (await db.detail.count({ where: { shopperId, category: "IDENTIFIER" } })) > 0 ||
    (await ask(peers.store, CustomerHasPurchases, { number })).customerHasPurchases
  )
    return shopperId;
  throw new Refusal("NOT_FOUND", "No imported customer or purchase has this number.", "customerNumber");
}

/**
 * Links an account to an imported customer, and moves that customer's details to the account. It can be repeated after
 * a failure.
 */
export async function linkCustomer(runtime: Runtime, { customerNumber, shopperId }: CustomerLinkInput): Promise<void> {
  const { db, peers, vault, clock } = runtime;
  const number = customerNumber.trim();
  await requireShopper(runtime, shopperId);
  await shopperOfCustomer(runtime, number);
  const { earlierId, userErrors } = (await ask(peers.store, CustomerAssign, { number, shopperId })).customerAssign;
  const [refusal] = userErrors;
  if (refusal) throw new Refusal(refusal.code, refusal.message, "customerNumber");
  const importedId = earlierId ?? "";
  await db.$transaction(async (tx) => {
    await requeueMatching(tx, vault, shopperId, clock());
    const importedDetails = [
      ...(await detailsOf({ db: tx, vault }, [importedId])),
      { category: "IDENTIFIER", value: number },
    ];
    const moved = Object.fromEntries(
      importedDetails.map(({ category, value }) => [category, vault.seal(value, shopperId)]),
    );
    await tx.detail.deleteMany({ where: { shopperId: importedId } });
    await tx.$executeRaw`
      INSERT INTO "Detail" AS known ("shopperId", category, value, vouched)
      SELECT ${shopperId}, key, value, true FROM jsonb_each_text(${JSON.stringify(moved)}::jsonb)
      -- A value that the account already has is kept. It becomes vouched if the imported value is the same.
      ON CONFLICT ("shopperId", category) DO UPDATE SET vouched = known.vouched OR known.value = excluded.value`;
  });
}

export async function requireShopper({ peers }: Runtime, id: string): Promise<void> {
  if (!(await ask(peers.identity, ShopperExists, { id })).shopperExists)
    throw new Refusal("NOT_FOUND", "There is no such shopper.", "shopperId");
}

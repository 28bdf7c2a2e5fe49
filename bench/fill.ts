// Inserts the rows that the API would have created. It uses SQL, because a million rows through the API would take too
// long.
import { accepted, request } from "../client/index.ts";
import { CampaignCreate } from "../generated/operations/tools.ts";
import { gtinOf } from "./brand.ts";
import type { Installation } from "./installation.ts";

export interface Size {
  products: number;
  shoppers: number;
  campaigns: number;
  events: number;
}

export const USUAL_SIZE: Size = { products: 100_000, shoppers: 10_000, campaigns: 1000, events: 100_000 };

/** The number of products that have brand content for a product page. */
export const PRODUCT_PAGES = 10_000;

export const tokenOf = (shopper: number): string => `awt_benchmark_${shopper}`;
export const visitOf = (shopper: number): string => `visit-${shopper}`;

/**
 * All products belong to the benchmark's brand. Every shopper is signed in and checked in to a store. The retailer's
 * campaigns are spread evenly over the products.
 */
export async function fill(
  { sql, url, tokens, stores }: Installation,
  { products, shoppers, campaigns, events }: Size,
): Promise<void> {
  const first = gtinOf(0);
  const input = { title: "5% off, from the store", percentOff: 5, conditions: { products: [first] } };
  accepted((await request({ url, token: tokens.admin }, CampaignCreate, { input })).result);
  const gtins = Array.from({ length: products }, (_, index) => gtinOf(index));

  async function fillCatalogue(): Promise<void> {
    const numbered = "unnest($1::text[]) WITH ORDINALITY AS made(code, n)";
    await sql(
      "store",
      `-- Copies of the first product.
       INSERT INTO "Product" (gtin, name, "brandHandle", "categoryHandle", "priceMinor", currency)
       SELECT code, 'Product ' || n, "brandHandle", "categoryHandle", "priceMinor", currency
       FROM ${numbered}, "Product" WHERE gtin = '${first}'`,
      [gtins.slice(1)],
    );
    await sql(
      "store",
      `-- Copies of the campaign on the first product, each with another barcode.
       INSERT INTO "Campaign" (id, "ownerId", "organizationId", status, rule, targets, "lastDay")
       SELECT 'campaign-' || n, "ownerId", "organizationId", status,
         replace(rule::text, '${first}', code)::jsonb, replace(targets::text, '${first}', code)::text[], "lastDay"
       FROM ${numbered}, "Campaign" WHERE targets::text LIKE '%${first}%'`,
      [gtins.filter((_, index) => index % (products / campaigns) === 0).slice(1)],
    );
    await sql(
      "manufacturer",
      `-- Copies of the content of one demo product.
       INSERT INTO "ProductContent"
       SELECT (jsonb_populate_record(sample, jsonb_build_object('gtin', code, 'description', 'About ' || code))).*
       FROM ${numbered},
         (SELECT sample FROM "ProductContent" AS sample WHERE specs IS NOT NULL ORDER BY gtin LIMIT 1) AS one`,
      [gtins.slice(0, PRODUCT_PAGES)],
    );
  }

  async function fillShoppers(): Promise<void> {
    const fromShoppers = `FROM generate_series(0, ${shoppers - 1}) AS n`;
    await sql(
      "identity",
      `INSERT INTO "Account" (id, kind, "emailHash")
       SELECT 'shopper-' || n, 'SHOPPER', 'shopper-' || n ${fromShoppers};
       INSERT INTO "Session" (id, "accountId", "expiresAt")
       SELECT 'session-' || n, 'shopper-' || n, now() + interval '1 hour' ${fromShoppers};
       -- The hash is the base64url SHA-256 of the token that tokenOf returns.
       INSERT INTO "AccessToken" (hash, "expiresAt", "sessionId")
       SELECT translate(encode(sha256(('awt_benchmark_' || n)::bytea), 'base64'), '+/=', '-_'),
         now() + interval '1 hour', 'session-' || n ${fromShoppers};
       ANALYZE`,
    );
    await sql(
      "store",
      `INSERT INTO "Shopper" (id) SELECT 'shopper-' || n ${fromShoppers};
       INSERT INTO "Visit" (id, "shopperId", "storeId", "startedAt", "timesOutAt")
       SELECT 'visit-' || n, 'shopper-' || n, '${stores.west}', now(), now() + interval '1 hour' ${fromShoppers};
       -- Events of past visits, ten for each topic.
       INSERT INTO "Event" (topic, position, payload, at)
       SELECT 'offers/past-' || n / 10, (SELECT coalesce(max(position), 0) FROM "Event") + n,
         jsonb_build_object('id', n::text, 'gtin', '${first}', 'storeId', '${stores.west}'), now()
       FROM generate_series(1, ${events}) AS n`,
    );
  }

  await Promise.all([fillCatalogue(), fillShoppers()]);
  await sql("store", "VACUUM ANALYZE");
  await sql("store", "CHECKPOINT");
}

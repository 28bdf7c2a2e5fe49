// Rows as the API would have made them, written by SQL, as a million of them would take too long otherwise.
import { accepted, request } from "../client/index.ts";
import { CampaignCreate } from "../generated/operations/tools.ts";
import { gtinOf } from "./brand.ts";
import type { Chain } from "./installation.ts";

export interface Size {
  products: number;
  shoppers: number;
  campaigns: number;
  events: number;
}

export const USUAL_SIZE: Size = { products: 100_000, shoppers: 10_000, campaigns: 1000, events: 100_000 };

/** The products that have a page. */
export const PAGES = 10_000;

export const tokenOf = (shopper: number): string => `awt_benchmark_${shopper}`;
export const visitOf = (shopper: number): string => `visit-${shopper}`;

/** The brand has every product. Every shopper is signed in and in a store. One product in a hundred has a campaign of the chain's. */
export async function fill(
  { sql, url, tokens, stores }: Chain,
  { products, shoppers, campaigns, events }: Size,
): Promise<void> {
  const first = gtinOf(0);
  const input = { title: "5% off, from the store", percentOff: 5, conditions: { products: [first] } };
  accepted((await request({ url, token: tokens.admin }, CampaignCreate, { input })).result);
  const gtins = Array.from({ length: products }, (_, index) => gtinOf(index));

  async function catalogue(): Promise<void> {
    const numbered = "unnest($1::text[]) WITH ORDINALITY AS made(code, n)";
    await sql(
      "store",
      `INSERT INTO "Product" (gtin, name, "brandHandle", "categoryHandle", "priceMinor", currency)
       SELECT code, 'Product ' || n, "brandHandle", "categoryHandle", "priceMinor", currency FROM ${numbered}, "Product" WHERE gtin = '${first}'`,
      [gtins.slice(1)],
    );
    await sql(
      "store",
      `INSERT INTO "Campaign" (id, "ownerId", "organizationId", status, rule, targets, "lastDay")
       SELECT 'campaign-' || n, "ownerId", "organizationId", status, replace(rule::text, '${first}', code)::jsonb, replace(targets::text, '${first}', code)::text[], "lastDay"
       FROM ${numbered}, "Campaign" WHERE targets::text LIKE '%${first}%'`,
      [gtins.filter((_, index) => index % (products / campaigns) === 0).slice(1)],
    );
    await sql(
      "manufacturer",
      `INSERT INTO "ProductContent" SELECT (jsonb_populate_record(sample, jsonb_build_object('gtin', code, 'description', 'About ' || code))).*
       FROM ${numbered}, (SELECT sample FROM "ProductContent" AS sample WHERE specs IS NOT NULL ORDER BY gtin LIMIT 1) AS one`,
      [gtins.slice(0, PAGES)],
    );
  }

  async function people(): Promise<void> {
    const each = `FROM generate_series(0, ${shoppers - 1}) AS n`;
    await sql(
      "identity",
      `INSERT INTO "Account" (id, kind, "emailHash") SELECT 'shopper-' || n, 'SHOPPER', 'shopper-' || n ${each};
       INSERT INTO "Session" (id, "accountId", "expiresAt") SELECT 'session-' || n, 'shopper-' || n, now() + interval '1 hour' ${each};
       INSERT INTO "AccessToken" (hash, "expiresAt", "sessionId")
       SELECT translate(encode(sha256(('awt_benchmark_' || n)::bytea), 'base64'), '+/=', '-_'), now() + interval '1 hour', 'session-' || n ${each};
       ANALYZE`,
    );
    await sql(
      "store",
      `INSERT INTO "Shopper" (id) SELECT 'shopper-' || n ${each};
       INSERT INTO "Visit" (id, "shopperId", "storeId", "startedAt", "timesOutAt") SELECT 'visit-' || n, 'shopper-' || n, '${stores.west}', now(), now() + interval '1 hour' ${each};
       INSERT INTO "Event" (topic, position, payload, at)
       SELECT 'offers/past-' || n / 10, (SELECT coalesce(max(position), 0) FROM "Event") + n, jsonb_build_object('id', n::text, 'gtin', '${first}', 'storeId', '${stores.west}'), now()
       FROM generate_series(1, ${events}) AS n`,
    );
  }

  await Promise.all([catalogue(), people()]);
  await sql("store", "VACUUM ANALYZE");
  await sql("store", "CHECKPOINT");
}

-- CreateEnum
CREATE TYPE "DiscountBanKind" AS ENUM ('CATEGORY', 'PRODUCT', 'SKU');

-- CreateEnum
CREATE TYPE "Pause" AS ENUM ('BY_OWNER', 'BY_CHAIN', 'TURNED_DOWN');

-- AlterTable
ALTER TABLE "Campaign" ADD COLUMN     "pauses" "Pause"[] DEFAULT ARRAY[]::"Pause"[],
ADD COLUMN     "recallReason" TEXT;

-- AlterTable
ALTER TABLE "Offer" ADD COLUMN     "recallReason" TEXT;

-- CreateTable
CREATE TABLE "DiscountBan" (
    "kind" "DiscountBanKind" NOT NULL,
    "key" TEXT NOT NULL,

    CONSTRAINT "DiscountBan_pkey" PRIMARY KEY ("kind","key")
);

-- CreateTable
CREATE TABLE "SegmentName" (
    "name" TEXT NOT NULL,

    CONSTRAINT "SegmentName_pkey" PRIMARY KEY ("name")
);

CREATE FUNCTION is_never_discounted(gtin text, sku text, category text) RETURNS boolean LANGUAGE sql STABLE AS $$
  SELECT EXISTS (SELECT FROM "DiscountBan" WHERE kind = 'PRODUCT' AND key = gtin)
    OR EXISTS (SELECT FROM "DiscountBan" WHERE kind = 'SKU' AND key = sku)
    OR EXISTS (SELECT FROM "DiscountBan" WHERE kind = 'CATEGORY' AND starts_with(category || '/', key || '/'))
$$;

-- Purchases of what the catalogue knows, with or without a barcode.
CREATE VIEW "CataloguedPurchase" AS
SELECT purchase.*, item."brandHandle", item."categoryHandle", brand."organizationId" AS "ownerId"
FROM "Purchase" AS purchase, LATERAL (
  SELECT "brandHandle", "categoryHandle" FROM "Product" WHERE gtin = purchase.gtin
  UNION ALL SELECT "brandHandle", "categoryHandle" FROM "Article" WHERE purchase.gtin IS NULL AND sku = purchase.sku
) AS item LEFT JOIN "Brand" AS brand ON brand.handle = item."brandHandle";

INSERT INTO "SegmentName" (name)
SELECT segment FROM "Shopper" WHERE segment IS NOT NULL
UNION SELECT rule->>'segment' FROM "OfferSettings", jsonb_array_elements("segmentRules") AS rule;

-- Offers that can still be used get their campaign's conditions on the product, as new ones have. If it has been edited,
-- nothing says which conditions they were made under, so they stay as they are.
UPDATE "Offer" AS offer SET terms = terms || jsonb_build_object('unitConditions', jsonb_build_object(
  'minPrice', conditions->'minPrice'->'minor', 'maxPrice', conditions->'maxPrice'->'minor',
  'stock', conditions->'stock', 'expression', conditions->'expression',
  'scanned', coalesce(offer.gtin, (SELECT gtin FROM "Intent" WHERE id = "intentId"))))
FROM (SELECT id, rule->'conditions' AS conditions FROM "Campaign" WHERE revision = 1) AS campaign
WHERE campaign.id = "campaignId" AND state IN ('ISSUED', 'VIEWED', 'ACCEPTED') AND terms->'benefit'->>'type' <> 'bundle'
  AND coalesce(conditions->>'minPrice', conditions->>'maxPrice', conditions->>'stock', conditions->>'expression') IS NOT NULL;

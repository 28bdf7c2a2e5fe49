-- AlterTable
ALTER TABLE "OfferSettings" ADD COLUMN     "epsilon" DOUBLE PRECISION NOT NULL DEFAULT 3;

-- AlterTable
ALTER TABLE "Campaign" ADD COLUMN     "holdersAbove" TEXT[] DEFAULT ARRAY[]::TEXT[];

-- AlterTable
ALTER TABLE "StoredSubscription" ADD COLUMN     "holdersAbove" TEXT[] DEFAULT ARRAY[]::TEXT[];

-- AlterTable
ALTER TABLE "UpliftArm" ADD COLUMN     "buyersVariance" DOUBLE PRECISION NOT NULL DEFAULT 0,
ADD COLUMN     "nonBuyersVariance" DOUBLE PRECISION NOT NULL DEFAULT 0,
ADD COLUMN     "spendCap" DOUBLE PRECISION NOT NULL DEFAULT 0,
ADD COLUMN     "spendVariance" DOUBLE PRECISION NOT NULL DEFAULT 0;

-- CreateTable
CREATE TABLE "Publication" (
    "kind" TEXT NOT NULL,
    "day" TEXT NOT NULL,
    "epsilon" DOUBLE PRECISION NOT NULL,

    CONSTRAINT "Publication_pkey" PRIMARY KEY ("kind","day")
);

-- CreateTable
CREATE TABLE "PartnerCell" (
    "id" BIGSERIAL NOT NULL,
    "organizationId" TEXT NOT NULL,
    "day" TEXT NOT NULL,
    "storeId" TEXT NOT NULL,
    "gtin" TEXT NOT NULL,
    "campaignId" TEXT NOT NULL,
    "accounts" TEXT[],
    "measure" TEXT NOT NULL,
    "count" INTEGER NOT NULL,
    "amount" BIGINT NOT NULL,
    "variance" DOUBLE PRECISION NOT NULL,
    "most" INTEGER NOT NULL,
    "carried" INTEGER NOT NULL,

    CONSTRAINT "PartnerCell_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "PartnerTotal" (
    "organizationId" TEXT NOT NULL,
    "breakdown" TEXT NOT NULL,
    "day" TEXT NOT NULL,
    "key" TEXT NOT NULL,
    "measure" TEXT NOT NULL,
    "count" INTEGER NOT NULL,
    "amount" BIGINT NOT NULL,
    "variance" DOUBLE PRECISION NOT NULL,
    "most" INTEGER NOT NULL,
    "carried" INTEGER NOT NULL,
    "cells" INTEGER NOT NULL,

    CONSTRAINT "PartnerTotal_pkey" PRIMARY KEY ("organizationId","breakdown","day","key","measure")
);

-- CreateIndex
CREATE INDEX "PartnerCell_organizationId_day_idx" ON "PartnerCell"("organizationId", "day");

-- CreateIndex
CREATE INDEX "Intent_at_idx" ON "Intent" USING BRIN ("at");

-- CreateIndex
CREATE INDEX "Campaign_organizationId_id_idx" ON "Campaign"("organizationId", "id");

-- CreateIndex
CREATE INDEX "CampaignDraw_at_idx" ON "CampaignDraw"("at");

-- Format 1 did not store who is above an owner. The partner itself always is.
UPDATE "Campaign" SET "holdersAbove" = ARRAY["organizationId"] WHERE starts_with("ownerId", "organizationId" || '/');
UPDATE "StoredSubscription" SET "holdersAbove" = ARRAY[split_part("ownerId", '/', 1)] WHERE strpos("ownerId", '/') > 0;

-- Days whose visits are all still kept are published anew, with noise. This marks the last one that has lost any.
INSERT INTO "Publication" (kind, day, epsilon)
SELECT 'COUNTS', max(day), 0 FROM "Tally" LEFT JOIN (
  SELECT "storeId", (at AT TIME ZONE "timeZone")::date::text AS day, count(*) AS kept
  FROM "Intent" JOIN "Visit" AS visit ON visit.id = "visitId" JOIN "Store" AS store ON store.id = "storeId" GROUP BY 1, 2
) AS scans USING ("storeId", day)
WHERE "organizationId" = 'chain' AND breakdown = 'STORE' AND measure = 'SCAN' AND "storeId" <> '' AND count > coalesce(kept, 0)
HAVING max(day) IS NOT NULL;

-- Up to there, scans come from the chain's tallies and costs from the ledger. The rest is as partners were shown it.
INSERT INTO "PartnerCell" ("organizationId", day, "storeId", gtin, "campaignId", accounts, measure, count, amount, variance, most, carried)
SELECT "organizationId", day, "storeId", gtin, "campaignId", accounts, measure, sum(count), sum(amount), 0, sum(count), 0 FROM (
  SELECT brand."organizationId", day, "storeId", gtin, '' AS "campaignId", '{}'::text[] AS accounts, measure, count, amount
  FROM "Tally" AS tally JOIN "Product" ON gtin = key JOIN "Brand" AS brand ON handle = "brandHandle"
  WHERE tally."organizationId" = 'chain' AND breakdown = 'PRODUCT' AND measure = 'SCAN' AND "storeId" <> '' AND brand."organizationId" IS NOT NULL
  UNION ALL
  SELECT "organizationId", day, posting."storeId", coalesce(posting.gtin, ''), coalesce("campaignId", ''), coalesce(accounts, '{}'), 'COST ' || currency, 0, minor
  FROM "Posting" AS posting LEFT JOIN "Offer" AS offer ON offer.id = "offerId" WHERE account = 'PARTNER'
  UNION ALL
  SELECT "organizationId", day, "storeId", replace(key, '*', ''), '', '{}', measure, count, amount FROM "Tally"
  WHERE "organizationId" <> 'chain' AND breakdown = 'PRODUCT' AND measure <> 'SCAN' AND measure NOT LIKE 'COST %'
  UNION ALL
  SELECT "organizationId", day, "storeId", coalesce(gtin, ''), coalesce("campaignId", ''), '{}', measure, count, amount FROM "BrandActivity" WHERE measure = 'ISSUED'
) AS earlier WHERE day <= (SELECT day FROM "Publication") GROUP BY "organizationId", day, "storeId", gtin, "campaignId", accounts, measure;

INSERT INTO "PartnerTotal" ("organizationId", breakdown, day, key, measure, count, amount, variance, most, carried, cells)
SELECT "organizationId", breakdown, day, key, measure, sum(count), sum(amount), 0, sum(most), 0, count(*)
FROM "PartnerCell", LATERAL (VALUES ('CAMPAIGN', array_to_string("campaignId" || accounts, '/')), ('PRODUCT', gtin), ('STORE', "storeId")) AS way(breakdown, key)
GROUP BY "organizationId", breakdown, day, key, measure;

UPDATE "UpliftArm" SET shoppers = 0, buyers = 0, spend = 0, "spendSquared" = 0, cost = 0 WHERE published;

-- Replicas of format 1 go on running for a while. What they queue for brands is discarded, and they do not know the job by
-- its new name, so they publish nothing exact.
DELETE FROM "BrandActivity";
CREATE FUNCTION discard_row() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RETURN NULL; END $$;
CREATE TRIGGER always_empty BEFORE INSERT ON "BrandActivity" FOR EACH ROW EXECUTE FUNCTION discard_row();
UPDATE "Chore" SET name = 'statistics', "dueAt" = 'epoch' WHERE name = 'outcomes';

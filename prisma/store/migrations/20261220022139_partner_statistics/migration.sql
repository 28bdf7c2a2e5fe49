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
    "variance" DOUBLE PRECISION NOT NULL,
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

-- All days whose visits are still kept are published anew, with noise. What partners were shown of earlier days stays.
INSERT INTO "PartnerCell" ("organizationId", day, "storeId", gtin, "campaignId", accounts, measure, count, amount, variance, most)
SELECT "organizationId", day, "storeId", replace(key, '*', ''), '', '{}', measure, count, amount, 0, count FROM "Tally"
WHERE "organizationId" <> 'chain' AND breakdown = 'PRODUCT'
  AND day < coalesce((SELECT ((min("startedAt") AT TIME ZONE 'UTC')::date - 1)::text FROM "Visit"), '9999');
UPDATE "UpliftArm" SET shoppers = 0, buyers = 0, spend = 0, "spendSquared" = 0, cost = 0 WHERE published;

-- Replicas of format 1 go on running for a while. What they queue for brands is discarded, and they do not know the job by
-- its new name, so they publish nothing exact.
DELETE FROM "BrandActivity";
CREATE FUNCTION discard_row() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RETURN NULL; END $$;
CREATE TRIGGER always_empty BEFORE INSERT ON "BrandActivity" FOR EACH ROW EXECUTE FUNCTION discard_row();
UPDATE "Chore" SET name = 'statistics', "dueAt" = 'epoch' WHERE name = 'outcomes';

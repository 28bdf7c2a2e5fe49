-- CreateSchema
CREATE SCHEMA IF NOT EXISTS "public";

-- CreateEnum
CREATE TYPE "VisitEndReason" AS ENUM ('REQUESTED', 'REPLACED', 'TIMED_OUT', 'LEFT_STORE');

-- CreateEnum
CREATE TYPE "AdviceState" AS ENUM ('WAITING', 'ASSIGNED', 'ACCEPTED', 'ARRIVED', 'COMPLETED', 'CANCELLED', 'UNSERVED');

-- CreateEnum
CREATE TYPE "CampaignTrigger" AS ENUM ('SCAN', 'CHECK_IN');

-- CreateEnum
CREATE TYPE "OfferState" AS ENUM ('ISSUED', 'VIEWED', 'ACCEPTED', 'REDEEMED', 'EXPIRED');

-- CreateEnum
CREATE TYPE "Channel" AS ENUM ('INTENTS', 'OFFERS', 'ADVICE_REQUESTS', 'ADVICE_RESPONSES');

-- CreateEnum
CREATE TYPE "DeliveryState" AS ENUM ('PENDING', 'DELIVERED', 'FAILED');

-- CreateTable
CREATE TABLE "Store" (
    "id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "region" TEXT NOT NULL,
    "postcode" TEXT NOT NULL,
    "timeZone" TEXT NOT NULL,
    "currency" TEXT NOT NULL,
    "greeting" TEXT,
    "entranceCode" TEXT NOT NULL,
    "latitude" DOUBLE PRECISION,
    "longitude" DOUBLE PRECISION,
    "radiusMeters" INTEGER,
    "regions" TEXT[],
    "networks" TEXT[],

    CONSTRAINT "Store_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Region" (
    "handle" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "postcodes" TEXT[],
    "storeIds" TEXT[],

    CONSTRAINT "Region_pkey" PRIMARY KEY ("handle")
);

-- CreateTable
CREATE TABLE "Brand" (
    "handle" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "organizationId" TEXT,

    CONSTRAINT "Brand_pkey" PRIMARY KEY ("handle")
);

-- CreateTable
CREATE TABLE "Category" (
    "handle" TEXT NOT NULL,
    "name" TEXT NOT NULL,

    CONSTRAINT "Category_pkey" PRIMARY KEY ("handle")
);

-- CreateTable
CREATE TABLE "Product" (
    "gtin" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "brandHandle" TEXT,
    "categoryHandle" TEXT,
    "priceMinor" BIGINT,
    "currency" TEXT,

    CONSTRAINT "Product_pkey" PRIMARY KEY ("gtin")
);

-- CreateTable
CREATE TABLE "StorePrice" (
    "gtin" TEXT NOT NULL,
    "storeId" TEXT NOT NULL,
    "minor" BIGINT NOT NULL,

    CONSTRAINT "StorePrice_pkey" PRIMARY KEY ("gtin","storeId")
);

-- CreateTable
CREATE TABLE "ProductImport" (
    "id" TEXT NOT NULL,
    "startedAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "ProductImport_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "ProductImportRow" (
    "importId" TEXT NOT NULL,
    "gtin" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "brandHandle" TEXT,
    "brandName" TEXT,
    "categoryHandle" TEXT,
    "categoryPath" JSONB NOT NULL,
    "priceMinor" BIGINT,
    "currency" TEXT,

    CONSTRAINT "ProductImportRow_pkey" PRIMARY KEY ("importId","gtin")
);

-- CreateTable
CREATE TABLE "Shopper" (
    "id" TEXT NOT NULL,
    "segment" TEXT,

    CONSTRAINT "Shopper_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Visit" (
    "id" TEXT NOT NULL,
    "shopperId" TEXT NOT NULL,
    "storeId" TEXT NOT NULL,
    "startedAt" TIMESTAMPTZ(3) NOT NULL,
    "timesOutAt" TIMESTAMPTZ(3) NOT NULL,
    "endedAt" TIMESTAMPTZ(3),
    "endReason" "VisitEndReason",

    CONSTRAINT "Visit_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Intent" (
    "id" TEXT NOT NULL,
    "visitId" TEXT NOT NULL,
    "gtin" TEXT NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "expiresAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "Intent_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Exchange" (
    "id" TEXT NOT NULL,
    "visitId" TEXT NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "durationMs" INTEGER NOT NULL,
    "operation" TEXT NOT NULL,
    "pushed" BOOLEAN NOT NULL,
    "gtin" TEXT,
    "errorCode" TEXT,

    CONSTRAINT "Exchange_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "AdviceRequest" (
    "id" TEXT NOT NULL,
    "visitId" TEXT NOT NULL,
    "shopperId" TEXT NOT NULL,
    "storeId" TEXT NOT NULL,
    "gtin" TEXT NOT NULL,
    "categoryHandle" TEXT,
    "state" "AdviceState" NOT NULL,
    "askedAt" TIMESTAMPTZ(3) NOT NULL,
    "rankedAt" TIMESTAMPTZ(3) NOT NULL,
    "adviserId" TEXT,
    "passedBy" TEXT[],
    "dueAt" TIMESTAMPTZ(3),
    "place" INTEGER,
    "expectedAt" TIMESTAMPTZ(3),
    "acceptedAt" TIMESTAMPTZ(3),
    "arrivedAt" TIMESTAMPTZ(3),
    "endedAt" TIMESTAMPTZ(3),
    "rating" INTEGER,

    CONSTRAINT "AdviceRequest_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Adviser" (
    "id" TEXT NOT NULL,
    "storeId" TEXT NOT NULL,
    "onDuty" BOOLEAN NOT NULL,
    "departments" TEXT[],
    "lastAssignedAt" TIMESTAMPTZ(3) NOT NULL,
    "missed" INTEGER NOT NULL DEFAULT 0,

    CONSTRAINT "Adviser_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Campaign" (
    "trigger" "CampaignTrigger" NOT NULL DEFAULT 'SCAN',
    "id" TEXT NOT NULL,
    "rule" JSONB NOT NULL,
    "targets" TEXT[],
    "endedAt" TIMESTAMPTZ(3),

    CONSTRAINT "Campaign_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Offer" (
    "id" TEXT NOT NULL,
    "shopperId" TEXT NOT NULL,
    "visitId" TEXT NOT NULL,
    "storeId" TEXT NOT NULL,
    "intentId" TEXT,
    "campaignId" TEXT,
    "gtin" TEXT,
    "categories" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "issuerId" TEXT NOT NULL,
    "publisherId" TEXT,
    "hops" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "accounts" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "maxMinor" BIGINT,
    "limits" JSONB NOT NULL,
    "title" TEXT NOT NULL,
    "reason" TEXT,
    "benefit" JSONB NOT NULL,
    "delivered" BOOLEAN NOT NULL,
    "state" "OfferState" NOT NULL,
    "code" TEXT,
    "expiresAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "Offer_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "OfferStep" (
    "offerId" TEXT NOT NULL,
    "state" "OfferState" NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "storeId" TEXT NOT NULL,

    CONSTRAINT "OfferStep_pkey" PRIMARY KEY ("offerId","state")
);

-- CreateTable
CREATE TABLE "Receipt" (
    "id" TEXT NOT NULL,
    "storeId" TEXT NOT NULL,
    "shopperId" TEXT,
    "tillId" TEXT NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "currency" TEXT NOT NULL,

    CONSTRAINT "Receipt_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "ReceiptLine" (
    "receiptId" TEXT NOT NULL,
    "position" INTEGER NOT NULL,
    "gtin" TEXT NOT NULL,
    "quantity" INTEGER NOT NULL,
    "unitMinor" BIGINT NOT NULL,
    "discount" BIGINT NOT NULL,

    CONSTRAINT "ReceiptLine_pkey" PRIMARY KEY ("receiptId","position")
);

-- CreateTable
CREATE TABLE "Redemption" (
    "offerId" TEXT NOT NULL,
    "receiptId" TEXT NOT NULL,
    "discount" BIGINT NOT NULL,

    CONSTRAINT "Redemption_pkey" PRIMARY KEY ("offerId")
);

-- CreateTable
CREATE TABLE "Subscriber" (
    "id" TEXT NOT NULL,
    "organizationId" TEXT NOT NULL,
    "channel" "Channel" NOT NULL,

    CONSTRAINT "Subscriber_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "StoredSubscription" (
    "id" TEXT NOT NULL,
    "ownerId" TEXT NOT NULL,
    "subscriberId" TEXT,
    "visitId" TEXT,
    "channel" "Channel" NOT NULL,
    "filter" JSONB NOT NULL,
    "cursor" TEXT NOT NULL,

    CONSTRAINT "StoredSubscription_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Webhook" (
    "id" TEXT NOT NULL,
    "url" TEXT NOT NULL,
    "grantId" TEXT NOT NULL,
    "dueAt" TIMESTAMPTZ(3) NOT NULL,
    "problem" TEXT,

    CONSTRAINT "Webhook_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "WebhookDelivery" (
    "id" TEXT NOT NULL,
    "webhookId" TEXT NOT NULL,
    "cursor" TEXT NOT NULL,
    "state" "DeliveryState" NOT NULL,
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "queuedAt" TIMESTAMPTZ(3) NOT NULL,
    "dueAt" TIMESTAMPTZ(3) NOT NULL,
    "attemptedAt" TIMESTAMPTZ(3),
    "outcome" TEXT,

    CONSTRAINT "WebhookDelivery_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "IdempotencyKey" (
    "scope" TEXT NOT NULL,
    "key" TEXT NOT NULL,
    "fingerprint" TEXT NOT NULL,
    "resultId" TEXT NOT NULL,

    CONSTRAINT "IdempotencyKey_pkey" PRIMARY KEY ("scope","key")
);

-- CreateTable
CREATE TABLE "Event" (
    "id" BIGSERIAL NOT NULL,
    "topic" TEXT NOT NULL,
    "position" BIGINT,
    "payload" JSONB NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "Event_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "RateLimit" (
    "key" TEXT NOT NULL,
    "fullAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "RateLimit_pkey" PRIMARY KEY ("key")
);

-- CreateIndex
CREATE UNIQUE INDEX "Store_name_key" ON "Store"("name");

-- CreateIndex
CREATE UNIQUE INDEX "Store_entranceCode_key" ON "Store"("entranceCode");

-- CreateIndex
CREATE INDEX "Product_name_gtin_idx" ON "Product"("name", "gtin");

-- CreateIndex
CREATE INDEX "Product_brandHandle_idx" ON "Product"("brandHandle");

-- CreateIndex
CREATE INDEX "Product_categoryHandle_idx" ON "Product"("categoryHandle");

-- CreateIndex
CREATE INDEX "Visit_startedAt_idx" ON "Visit"("startedAt");

-- CreateIndex
CREATE INDEX "Visit_storeId_startedAt_idx" ON "Visit"("storeId", "startedAt");

-- CreateIndex
CREATE INDEX "Visit_shopperId_startedAt_idx" ON "Visit"("shopperId", "startedAt");

-- CreateIndex
CREATE INDEX "Visit_endedAt_timesOutAt_idx" ON "Visit"("endedAt", "timesOutAt");

-- CreateIndex
CREATE UNIQUE INDEX "Intent_visitId_gtin_key" ON "Intent"("visitId", "gtin");

-- CreateIndex
CREATE INDEX "Exchange_visitId_at_idx" ON "Exchange"("visitId", "at");

-- CreateIndex
CREATE INDEX "AdviceRequest_visitId_idx" ON "AdviceRequest"("visitId");

-- CreateIndex
CREATE INDEX "AdviceRequest_storeId_endedAt_idx" ON "AdviceRequest"("storeId", "endedAt");

-- CreateIndex
CREATE INDEX "AdviceRequest_dueAt_idx" ON "AdviceRequest"("dueAt");

-- CreateIndex
CREATE INDEX "Adviser_storeId_onDuty_idx" ON "Adviser"("storeId", "onDuty");

-- CreateIndex
CREATE INDEX "Campaign_targets_idx" ON "Campaign" USING GIN ("targets");

-- CreateIndex
CREATE UNIQUE INDEX "Offer_code_key" ON "Offer"("code");

-- CreateIndex
CREATE INDEX "Offer_visitId_idx" ON "Offer"("visitId");

-- CreateIndex
CREATE INDEX "Offer_intentId_idx" ON "Offer"("intentId");

-- CreateIndex
CREATE INDEX "Offer_shopperId_state_idx" ON "Offer"("shopperId", "state");

-- CreateIndex
CREATE INDEX "Offer_state_expiresAt_idx" ON "Offer"("state", "expiresAt");

-- CreateIndex
CREATE INDEX "Offer_accounts_idx" ON "Offer" USING GIN ("accounts");

-- CreateIndex
CREATE INDEX "Receipt_shopperId_at_idx" ON "Receipt"("shopperId", "at");

-- CreateIndex
CREATE INDEX "Receipt_storeId_at_idx" ON "Receipt"("storeId", "at");

-- CreateIndex
CREATE INDEX "ReceiptLine_gtin_idx" ON "ReceiptLine"("gtin");

-- CreateIndex
CREATE INDEX "Redemption_receiptId_idx" ON "Redemption"("receiptId");

-- CreateIndex
CREATE UNIQUE INDEX "Subscriber_organizationId_channel_key" ON "Subscriber"("organizationId", "channel");

-- CreateIndex
CREATE INDEX "StoredSubscription_ownerId_idx" ON "StoredSubscription"("ownerId");

-- CreateIndex
CREATE INDEX "StoredSubscription_subscriberId_idx" ON "StoredSubscription"("subscriberId");

-- CreateIndex
CREATE INDEX "StoredSubscription_visitId_idx" ON "StoredSubscription"("visitId");

-- CreateIndex
CREATE INDEX "WebhookDelivery_webhookId_state_id_idx" ON "WebhookDelivery"("webhookId", "state", "id");

-- CreateIndex
CREATE UNIQUE INDEX "WebhookDelivery_webhookId_cursor_key" ON "WebhookDelivery"("webhookId", "cursor");

-- CreateIndex
CREATE INDEX "IdempotencyKey_resultId_idx" ON "IdempotencyKey"("resultId");

-- CreateIndex
CREATE UNIQUE INDEX "Event_position_key" ON "Event"("position");

-- CreateIndex
CREATE INDEX "Event_topic_position_idx" ON "Event"("topic", "position");

-- AddForeignKey
ALTER TABLE "Product" ADD CONSTRAINT "Product_brandHandle_fkey" FOREIGN KEY ("brandHandle") REFERENCES "Brand"("handle") ON DELETE SET NULL ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Product" ADD CONSTRAINT "Product_categoryHandle_fkey" FOREIGN KEY ("categoryHandle") REFERENCES "Category"("handle") ON DELETE SET NULL ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "StorePrice" ADD CONSTRAINT "StorePrice_gtin_fkey" FOREIGN KEY ("gtin") REFERENCES "Product"("gtin") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "StorePrice" ADD CONSTRAINT "StorePrice_storeId_fkey" FOREIGN KEY ("storeId") REFERENCES "Store"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "ProductImportRow" ADD CONSTRAINT "ProductImportRow_importId_fkey" FOREIGN KEY ("importId") REFERENCES "ProductImport"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Visit" ADD CONSTRAINT "Visit_shopperId_fkey" FOREIGN KEY ("shopperId") REFERENCES "Shopper"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Visit" ADD CONSTRAINT "Visit_storeId_fkey" FOREIGN KEY ("storeId") REFERENCES "Store"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Intent" ADD CONSTRAINT "Intent_visitId_fkey" FOREIGN KEY ("visitId") REFERENCES "Visit"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Intent" ADD CONSTRAINT "Intent_gtin_fkey" FOREIGN KEY ("gtin") REFERENCES "Product"("gtin") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Exchange" ADD CONSTRAINT "Exchange_visitId_fkey" FOREIGN KEY ("visitId") REFERENCES "Visit"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "AdviceRequest" ADD CONSTRAINT "AdviceRequest_visitId_fkey" FOREIGN KEY ("visitId") REFERENCES "Visit"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Offer" ADD CONSTRAINT "Offer_shopperId_fkey" FOREIGN KEY ("shopperId") REFERENCES "Shopper"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Offer" ADD CONSTRAINT "Offer_intentId_fkey" FOREIGN KEY ("intentId") REFERENCES "Intent"("id") ON DELETE SET NULL ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Offer" ADD CONSTRAINT "Offer_campaignId_fkey" FOREIGN KEY ("campaignId") REFERENCES "Campaign"("id") ON DELETE SET NULL ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "OfferStep" ADD CONSTRAINT "OfferStep_offerId_fkey" FOREIGN KEY ("offerId") REFERENCES "Offer"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Receipt" ADD CONSTRAINT "Receipt_storeId_fkey" FOREIGN KEY ("storeId") REFERENCES "Store"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Receipt" ADD CONSTRAINT "Receipt_shopperId_fkey" FOREIGN KEY ("shopperId") REFERENCES "Shopper"("id") ON DELETE SET NULL ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "ReceiptLine" ADD CONSTRAINT "ReceiptLine_receiptId_fkey" FOREIGN KEY ("receiptId") REFERENCES "Receipt"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "ReceiptLine" ADD CONSTRAINT "ReceiptLine_gtin_fkey" FOREIGN KEY ("gtin") REFERENCES "Product"("gtin") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Redemption" ADD CONSTRAINT "Redemption_offerId_fkey" FOREIGN KEY ("offerId") REFERENCES "Offer"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Redemption" ADD CONSTRAINT "Redemption_receiptId_fkey" FOREIGN KEY ("receiptId") REFERENCES "Receipt"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "StoredSubscription" ADD CONSTRAINT "StoredSubscription_subscriberId_fkey" FOREIGN KEY ("subscriberId") REFERENCES "Subscriber"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "StoredSubscription" ADD CONSTRAINT "StoredSubscription_visitId_fkey" FOREIGN KEY ("visitId") REFERENCES "Visit"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Webhook" ADD CONSTRAINT "Webhook_id_fkey" FOREIGN KEY ("id") REFERENCES "StoredSubscription"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "WebhookDelivery" ADD CONSTRAINT "WebhookDelivery_webhookId_fkey" FOREIGN KEY ("webhookId") REFERENCES "Webhook"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- What a Prisma schema cannot say.
CREATE UNIQUE INDEX "Visit_one_open_per_shopper" ON "Visit"("shopperId") WHERE "endedAt" IS NULL;
ALTER TABLE "Product" ADD CONSTRAINT "Product_price_check" CHECK ("priceMinor" >= 0 AND currency IS NOT NULL OR "priceMinor" IS NULL AND currency IS NULL);
ALTER TABLE "StorePrice" ADD CONSTRAINT "StorePrice_minor_check" CHECK (minor >= 0);
ALTER TABLE "ReceiptLine" ADD CONSTRAINT "ReceiptLine_discount_check" CHECK (quantity > 0 AND discount BETWEEN 0 AND "unitMinor" * quantity);
CREATE UNIQUE INDEX "AdviceRequest_one_open_per_visit" ON "AdviceRequest"("visitId") WHERE "endedAt" IS NULL;
CREATE UNIQUE INDEX "AdviceRequest_one_open_per_adviser" ON "AdviceRequest"("adviserId") WHERE "endedAt" IS NULL;

-- CreateSchema
CREATE SCHEMA IF NOT EXISTS "public";

-- CreateEnum
CREATE TYPE "VisitEndReason" AS ENUM ('REQUESTED', 'REPLACED', 'TIMED_OUT', 'LEFT_STORE');

-- CreateEnum
CREATE TYPE "AdviceState" AS ENUM ('WAITING', 'ASSIGNED', 'ACCEPTED', 'ARRIVED', 'COMPLETED', 'CANCELLED', 'UNSERVED');

-- CreateEnum
CREATE TYPE "CampaignStatus" AS ENUM ('DRAFT', 'LAUNCHED', 'PAUSED', 'ENDED');

-- CreateEnum
CREATE TYPE "OfferState" AS ENUM ('ISSUED', 'VIEWED', 'ACCEPTED', 'REDEEMED', 'EXPIRED');

-- CreateEnum
CREATE TYPE "ReceiptFlag" AS ENUM ('DOUBLE_USE', 'OVERRUN', 'NOT_VALID');

-- CreateEnum
CREATE TYPE "EntryKind" AS ENUM ('REDEMPTION', 'RETURN', 'REBATE', 'CREDIT_SPENT');

-- CreateEnum
CREATE TYPE "LedgerAccount" AS ENUM ('STORE', 'PARTNER', 'DISCOUNTS', 'SHOPPER_CREDIT');

-- CreateEnum
CREATE TYPE "Channel" AS ENUM ('INTENTS', 'OFFERS', 'ADVICE_REQUESTS', 'ADVICE_RESPONSES');

-- CreateEnum
CREATE TYPE "DeliveryState" AS ENUM ('PENDING', 'DELIVERED', 'FAILED');

-- CreateEnum
CREATE TYPE "TermsState" AS ENUM ('PROPOSED', 'IN_FORCE', 'SUPERSEDED', 'ENDED');

-- CreateEnum
CREATE TYPE "PaymentState" AS ENUM ('OPEN', 'PENDING', 'PAID', 'DECLINED', 'CANCELLED');

-- CreateTable
CREATE TABLE "Store" (
    "id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "code" TEXT,
    "region" TEXT NOT NULL,
    "postcode" TEXT NOT NULL,
    "timeZone" TEXT NOT NULL,
    "currency" TEXT NOT NULL,
    "greeting" TEXT,
    "town" TEXT,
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
    "sku" TEXT,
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
CREATE TABLE "Article" (
    "sku" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "brandHandle" TEXT,
    "categoryHandle" TEXT,

    CONSTRAINT "Article_pkey" PRIMARY KEY ("sku")
);

-- CreateTable
CREATE TABLE "PastLine" (
    "id" TEXT NOT NULL,
    "shopperId" TEXT,
    "receipt" TEXT,
    "store" TEXT,
    "barcode" TEXT,
    "sku" TEXT,
    "storeId" TEXT,
    "gtin" TEXT,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "quantity" DOUBLE PRECISION NOT NULL,
    "minor" BIGINT NOT NULL,
    "currency" TEXT NOT NULL,

    CONSTRAINT "PastLine_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Shopper" (
    "id" TEXT NOT NULL,
    "segment" TEXT,
    "computedSegment" TEXT,
    "recommends" BOOLEAN NOT NULL DEFAULT true,
    "startingSegment" TEXT,
    "customerNumber" TEXT,
    "filtered" BOOLEAN NOT NULL DEFAULT false,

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
    "knownTo" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "filtered" BOOLEAN NOT NULL DEFAULT false,

    CONSTRAINT "Visit_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Intent" (
    "id" TEXT NOT NULL,
    "visitId" TEXT NOT NULL,
    "gtin" TEXT NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "expiresAt" TIMESTAMPTZ(3) NOT NULL,
    "bought" BOOLEAN NOT NULL DEFAULT false,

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
CREATE TABLE "OfferSettings" (
    "id" INTEGER NOT NULL,
    "approvalRequired" BOOLEAN NOT NULL,
    "returnDays" INTEGER NOT NULL,
    "labelLayouts" TEXT[],
    "segmentRules" JSONB NOT NULL DEFAULT '[]',
    "segmentSizes" JSONB NOT NULL DEFAULT '[]',
    "simulatedUntil" TIMESTAMPTZ(3),

    CONSTRAINT "OfferSettings_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Campaign" (
    "id" TEXT NOT NULL,
    "ownerId" TEXT NOT NULL,
    "organizationId" TEXT NOT NULL,
    "status" "CampaignStatus" NOT NULL,
    "revision" INTEGER NOT NULL DEFAULT 1,
    "rule" JSONB NOT NULL,
    "targets" TEXT[],
    "lastDay" TEXT NOT NULL,
    "approvedAt" TIMESTAMPTZ(3),
    "storeShare" INTEGER NOT NULL DEFAULT 0,
    "note" TEXT,
    "endedAt" TIMESTAMPTZ(3),

    CONSTRAINT "Campaign_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "CampaignDraw" (
    "campaignId" TEXT NOT NULL,
    "shopperId" TEXT NOT NULL,
    "heldOut" BOOLEAN NOT NULL,
    "counted" BOOLEAN NOT NULL DEFAULT false,
    "at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "CampaignDraw_pkey" PRIMARY KEY ("campaignId","shopperId")
);

-- CreateTable
CREATE TABLE "Allowance" (
    "key" TEXT NOT NULL,
    "minor" BIGINT NOT NULL,
    "count" INTEGER NOT NULL,

    CONSTRAINT "Allowance_pkey" PRIMARY KEY ("key")
);

-- CreateTable
CREATE TABLE "Offer" (
    "id" TEXT NOT NULL,
    "shopperId" TEXT NOT NULL,
    "visitId" TEXT NOT NULL,
    "storeId" TEXT NOT NULL,
    "intentId" TEXT,
    "campaignId" TEXT,
    "proofId" TEXT,
    "gtin" TEXT,
    "issuerId" TEXT NOT NULL,
    "publisherId" TEXT,
    "hops" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "accounts" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "holders" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "subcontractor" TEXT,
    "storeShare" INTEGER NOT NULL DEFAULT 0,
    "maxMinor" BIGINT NOT NULL,
    "allowances" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "heldMinor" BIGINT NOT NULL DEFAULT 0,
    "heldCount" INTEGER NOT NULL DEFAULT 0,
    "holdId" TEXT,
    "heldBy" TEXT,
    "heldUntil" TIMESTAMPTZ(3),
    "limits" JSONB NOT NULL,
    "title" TEXT NOT NULL,
    "reason" TEXT,
    "terms" JSONB NOT NULL,
    "delivered" BOOLEAN NOT NULL,
    "filterAt" TIMESTAMPTZ(3),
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
    "returnableUntil" TIMESTAMPTZ(3) NOT NULL,
    "rebatePending" BOOLEAN NOT NULL DEFAULT false,
    "voidedAt" TIMESTAMPTZ(3),
    "flags" "ReceiptFlag"[],
    "paidByPhone" BOOLEAN NOT NULL DEFAULT false,
    "paymentReference" TEXT,
    "leftAt" TIMESTAMPTZ(3),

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
    "label" TEXT,
    "returned" INTEGER NOT NULL DEFAULT 0,

    CONSTRAINT "ReceiptLine_pkey" PRIMARY KEY ("receiptId","position")
);

-- CreateTable
CREATE TABLE "Redemption" (
    "offerId" TEXT NOT NULL,
    "receiptId" TEXT NOT NULL,

    CONSTRAINT "Redemption_pkey" PRIMARY KEY ("offerId")
);

-- CreateTable
CREATE TABLE "Share" (
    "receiptId" TEXT NOT NULL,
    "index" INTEGER NOT NULL,
    "position" INTEGER NOT NULL,
    "offerId" TEXT,
    "rebate" BOOLEAN NOT NULL,
    "funderId" TEXT NOT NULL,
    "holders" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "subcontractor" TEXT,
    "minor" BIGINT NOT NULL,
    "returned" BIGINT NOT NULL DEFAULT 0,

    CONSTRAINT "Share_pkey" PRIMARY KEY ("receiptId","index")
);

-- CreateTable
CREATE TABLE "Refund" (
    "id" TEXT NOT NULL,
    "receiptId" TEXT NOT NULL,
    "tillId" TEXT NOT NULL,
    "storeId" TEXT NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "minor" BIGINT NOT NULL,

    CONSTRAINT "Refund_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Hold" (
    "id" TEXT NOT NULL,
    "tillId" TEXT NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "expiresAt" TIMESTAMPTZ(3) NOT NULL,
    "prices" JSONB NOT NULL,
    "summary" JSONB NOT NULL,

    CONSTRAINT "Hold_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "ShopperCode" (
    "code" TEXT NOT NULL,
    "shopperId" TEXT NOT NULL,
    "expiresAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "ShopperCode_pkey" PRIMARY KEY ("code")
);

-- CreateTable
CREATE TABLE "Posting" (
    "id" TEXT NOT NULL,
    "entryId" TEXT NOT NULL,
    "kind" "EntryKind" NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "day" TEXT NOT NULL,
    "storeId" TEXT NOT NULL,
    "account" "LedgerAccount" NOT NULL,
    "organizationId" TEXT,
    "holders" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "subcontractor" TEXT,
    "receiptId" TEXT,
    "offerId" TEXT,
    "gtin" TEXT,
    "minor" BIGINT NOT NULL,
    "currency" TEXT NOT NULL,

    CONSTRAINT "Posting_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Credit" (
    "id" TEXT NOT NULL,
    "shopperId" TEXT NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "minor" BIGINT NOT NULL,
    "currency" TEXT NOT NULL,

    CONSTRAINT "Credit_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Stock" (
    "gtin" TEXT NOT NULL,
    "storeId" TEXT NOT NULL,
    "quantity" INTEGER NOT NULL,
    "overstockAbove" INTEGER,

    CONSTRAINT "Stock_pkey" PRIMARY KEY ("gtin","storeId")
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
    "fullAt" TIMESTAMPTZ(6) NOT NULL,

    CONSTRAINT "RateLimit_pkey" PRIMARY KEY ("key")
);

-- CreateTable
CREATE TABLE "MembershipTerms" (
    "id" TEXT NOT NULL,
    "organizationId" TEXT NOT NULL,
    "subject" TEXT NOT NULL,
    "version" INTEGER NOT NULL,
    "state" "TermsState" NOT NULL,
    "proposedBy" TEXT NOT NULL,
    "awaiting" TEXT[],
    "terms" JSONB NOT NULL,
    "funderId" TEXT,
    "funderGrantId" TEXT,
    "startsAt" TIMESTAMPTZ(3),
    "endsAt" TIMESTAMPTZ(3),

    CONSTRAINT "MembershipTerms_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "MembershipProof" (
    "id" TEXT NOT NULL,
    "hash" TEXT NOT NULL,
    "nonceHash" TEXT,
    "organizationId" TEXT NOT NULL,
    "visitId" TEXT,
    "tier" TEXT,
    "expiresAt" TIMESTAMPTZ(3) NOT NULL,
    "withdrawn" BOOLEAN NOT NULL DEFAULT false,
    "keptUntil" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "MembershipProof_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Payment" (
    "id" TEXT NOT NULL,
    "shopperId" TEXT NOT NULL,
    "storeId" TEXT NOT NULL,
    "state" "PaymentState" NOT NULL,
    "minor" BIGINT NOT NULL,
    "currency" TEXT NOT NULL,
    "salt" TEXT NOT NULL,
    "summary" JSONB NOT NULL,
    "deductions" JSONB NOT NULL,
    "openedAt" TIMESTAMPTZ(3) NOT NULL,
    "expiresAt" TIMESTAMPTZ(3) NOT NULL,
    "dueAt" TIMESTAMPTZ(3),
    "declined" TEXT,
    "answer" TEXT,

    CONSTRAINT "Payment_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Repayment" (
    "id" TEXT NOT NULL,
    "paymentId" TEXT NOT NULL,
    "minor" BIGINT NOT NULL,
    "dueAt" TIMESTAMPTZ(3),
    "declined" TEXT,
    "answer" TEXT,

    CONSTRAINT "Repayment_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Import" (
    "id" TEXT NOT NULL,
    "scope" TEXT NOT NULL,
    "startedAt" TIMESTAMPTZ(3) NOT NULL,
    "rejected" INTEGER NOT NULL,

    CONSTRAINT "Import_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "ImportRow" (
    "importId" TEXT NOT NULL,
    "position" BIGSERIAL NOT NULL,
    "row" JSONB NOT NULL,

    CONSTRAINT "ImportRow_pkey" PRIMARY KEY ("importId","position")
);

-- CreateTable
CREATE TABLE "Happening" (
    "id" BIGSERIAL NOT NULL,
    "kind" TEXT NOT NULL,
    "refId" TEXT NOT NULL,

    CONSTRAINT "Happening_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Tally" (
    "organizationId" TEXT NOT NULL,
    "breakdown" TEXT NOT NULL,
    "storeId" TEXT NOT NULL,
    "day" TEXT NOT NULL,
    "key" TEXT NOT NULL,
    "measure" TEXT NOT NULL,
    "count" INTEGER NOT NULL,
    "amount" BIGINT NOT NULL,

    CONSTRAINT "Tally_pkey" PRIMARY KEY ("organizationId","breakdown","storeId","day","key","measure")
);

-- CreateTable
CREATE TABLE "BrandActivity" (
    "id" BIGSERIAL NOT NULL,
    "organizationId" TEXT NOT NULL,
    "storeId" TEXT NOT NULL,
    "day" TEXT NOT NULL,
    "shopperId" TEXT,
    "gtin" TEXT,
    "campaignId" TEXT,
    "segment" TEXT,
    "measure" TEXT NOT NULL,
    "amount" BIGINT NOT NULL,

    CONSTRAINT "BrandActivity_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "UpliftArm" (
    "campaignId" TEXT NOT NULL,
    "heldOut" BOOLEAN NOT NULL,
    "published" BOOLEAN NOT NULL,
    "shoppers" INTEGER NOT NULL,
    "buyers" INTEGER NOT NULL,
    "spend" DOUBLE PRECISION NOT NULL,
    "spendSquared" DOUBLE PRECISION NOT NULL,
    "cost" DOUBLE PRECISION NOT NULL,

    CONSTRAINT "UpliftArm_pkey" PRIMARY KEY ("campaignId","heldOut","published")
);

-- CreateTable
CREATE TABLE "ProductAffinity" (
    "product" TEXT NOT NULL,
    "brand" TEXT,
    "popularity" DOUBLE PRECISION NOT NULL,
    "companions" JSONB NOT NULL,

    CONSTRAINT "ProductAffinity_pkey" PRIMARY KEY ("product")
);

-- CreateTable
CREATE TABLE "Chore" (
    "name" TEXT NOT NULL,
    "dueAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "Chore_pkey" PRIMARY KEY ("name")
);

-- CreateIndex
CREATE UNIQUE INDEX "Store_name_key" ON "Store"("name");

-- CreateIndex
CREATE UNIQUE INDEX "Store_code_key" ON "Store"("code");

-- CreateIndex
CREATE UNIQUE INDEX "Store_entranceCode_key" ON "Store"("entranceCode");

-- CreateIndex
CREATE INDEX "Product_name_gtin_idx" ON "Product"("name", "gtin");

-- CreateIndex
CREATE INDEX "Product_sku_idx" ON "Product"("sku");

-- CreateIndex
CREATE INDEX "Product_brandHandle_idx" ON "Product"("brandHandle");

-- CreateIndex
CREATE INDEX "Product_categoryHandle_idx" ON "Product"("categoryHandle");

-- CreateIndex
CREATE INDEX "PastLine_shopperId_at_idx" ON "PastLine"("shopperId", "at");

-- CreateIndex
CREATE INDEX "PastLine_gtin_at_idx" ON "PastLine"("gtin", "at");

-- CreateIndex
CREATE INDEX "PastLine_receipt_idx" ON "PastLine"("receipt");

-- CreateIndex
CREATE UNIQUE INDEX "Shopper_customerNumber_key" ON "Shopper"("customerNumber");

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
CREATE INDEX "AdviceRequest_storeId_askedAt_idx" ON "AdviceRequest"("storeId", "askedAt");

-- CreateIndex
CREATE INDEX "AdviceRequest_dueAt_idx" ON "AdviceRequest"("dueAt");

-- CreateIndex
CREATE INDEX "Adviser_storeId_onDuty_idx" ON "Adviser"("storeId", "onDuty");

-- CreateIndex
CREATE INDEX "Campaign_targets_idx" ON "Campaign" USING GIN ("targets");

-- CreateIndex
CREATE INDEX "Campaign_ownerId_id_idx" ON "Campaign"("ownerId", "id");

-- CreateIndex
CREATE INDEX "CampaignDraw_shopperId_idx" ON "CampaignDraw"("shopperId");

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
CREATE INDEX "Offer_campaignId_shopperId_idx" ON "Offer"("campaignId", "shopperId");

-- CreateIndex
CREATE INDEX "Offer_holdId_idx" ON "Offer"("holdId");

-- CreateIndex
CREATE INDEX "Offer_filterAt_idx" ON "Offer"("filterAt");

-- CreateIndex
CREATE INDEX "Offer_proofId_idx" ON "Offer"("proofId");

-- CreateIndex
CREATE INDEX "Receipt_shopperId_at_idx" ON "Receipt"("shopperId", "at");

-- CreateIndex
CREATE INDEX "Receipt_storeId_at_idx" ON "Receipt"("storeId", "at");

-- CreateIndex
CREATE INDEX "Receipt_tillId_at_idx" ON "Receipt"("tillId", "at");

-- CreateIndex
CREATE INDEX "Receipt_rebatePending_returnableUntil_idx" ON "Receipt"("rebatePending", "returnableUntil");

-- CreateIndex
CREATE INDEX "ReceiptLine_gtin_idx" ON "ReceiptLine"("gtin");

-- CreateIndex
CREATE INDEX "Redemption_receiptId_idx" ON "Redemption"("receiptId");

-- CreateIndex
CREATE INDEX "Refund_receiptId_idx" ON "Refund"("receiptId");

-- CreateIndex
CREATE INDEX "ShopperCode_shopperId_idx" ON "ShopperCode"("shopperId");

-- CreateIndex
CREATE INDEX "Posting_entryId_idx" ON "Posting"("entryId");

-- CreateIndex
CREATE INDEX "Posting_organizationId_day_idx" ON "Posting"("organizationId", "day");

-- CreateIndex
CREATE INDEX "Posting_receiptId_idx" ON "Posting"("receiptId");

-- CreateIndex
CREATE INDEX "Posting_offerId_idx" ON "Posting"("offerId");

-- CreateIndex
CREATE INDEX "Credit_shopperId_idx" ON "Credit"("shopperId");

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

-- CreateIndex
CREATE INDEX "MembershipTerms_state_idx" ON "MembershipTerms"("state");

-- CreateIndex
CREATE UNIQUE INDEX "MembershipTerms_organizationId_subject_version_key" ON "MembershipTerms"("organizationId", "subject", "version");

-- CreateIndex
CREATE UNIQUE INDEX "MembershipProof_hash_key" ON "MembershipProof"("hash");

-- CreateIndex
CREATE UNIQUE INDEX "MembershipProof_nonceHash_key" ON "MembershipProof"("nonceHash");

-- CreateIndex
CREATE INDEX "MembershipProof_visitId_idx" ON "MembershipProof"("visitId");

-- CreateIndex
CREATE INDEX "Payment_shopperId_state_idx" ON "Payment"("shopperId", "state");

-- CreateIndex
CREATE INDEX "Payment_dueAt_idx" ON "Payment"("dueAt");

-- CreateIndex
CREATE INDEX "Repayment_paymentId_idx" ON "Repayment"("paymentId");

-- CreateIndex
CREATE INDEX "Repayment_dueAt_idx" ON "Repayment"("dueAt");

-- CreateIndex
CREATE INDEX "BrandActivity_storeId_day_idx" ON "BrandActivity"("storeId", "day");

-- CreateIndex
CREATE INDEX "ProductAffinity_popularity_idx" ON "ProductAffinity"("popularity");

-- AddForeignKey
ALTER TABLE "Product" ADD CONSTRAINT "Product_brandHandle_fkey" FOREIGN KEY ("brandHandle") REFERENCES "Brand"("handle") ON DELETE SET NULL ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Product" ADD CONSTRAINT "Product_categoryHandle_fkey" FOREIGN KEY ("categoryHandle") REFERENCES "Category"("handle") ON DELETE SET NULL ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "StorePrice" ADD CONSTRAINT "StorePrice_gtin_fkey" FOREIGN KEY ("gtin") REFERENCES "Product"("gtin") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "StorePrice" ADD CONSTRAINT "StorePrice_storeId_fkey" FOREIGN KEY ("storeId") REFERENCES "Store"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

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
ALTER TABLE "CampaignDraw" ADD CONSTRAINT "CampaignDraw_campaignId_fkey" FOREIGN KEY ("campaignId") REFERENCES "Campaign"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "CampaignDraw" ADD CONSTRAINT "CampaignDraw_shopperId_fkey" FOREIGN KEY ("shopperId") REFERENCES "Shopper"("id") ON DELETE CASCADE ON UPDATE CASCADE;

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
ALTER TABLE "Share" ADD CONSTRAINT "Share_receiptId_fkey" FOREIGN KEY ("receiptId") REFERENCES "Receipt"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Refund" ADD CONSTRAINT "Refund_receiptId_fkey" FOREIGN KEY ("receiptId") REFERENCES "Receipt"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "ShopperCode" ADD CONSTRAINT "ShopperCode_shopperId_fkey" FOREIGN KEY ("shopperId") REFERENCES "Shopper"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Credit" ADD CONSTRAINT "Credit_shopperId_fkey" FOREIGN KEY ("shopperId") REFERENCES "Shopper"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Stock" ADD CONSTRAINT "Stock_gtin_fkey" FOREIGN KEY ("gtin") REFERENCES "Product"("gtin") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Stock" ADD CONSTRAINT "Stock_storeId_fkey" FOREIGN KEY ("storeId") REFERENCES "Store"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "StoredSubscription" ADD CONSTRAINT "StoredSubscription_subscriberId_fkey" FOREIGN KEY ("subscriberId") REFERENCES "Subscriber"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "StoredSubscription" ADD CONSTRAINT "StoredSubscription_visitId_fkey" FOREIGN KEY ("visitId") REFERENCES "Visit"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Webhook" ADD CONSTRAINT "Webhook_id_fkey" FOREIGN KEY ("id") REFERENCES "StoredSubscription"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "WebhookDelivery" ADD CONSTRAINT "WebhookDelivery_webhookId_fkey" FOREIGN KEY ("webhookId") REFERENCES "Webhook"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Repayment" ADD CONSTRAINT "Repayment_paymentId_fkey" FOREIGN KEY ("paymentId") REFERENCES "Payment"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- What a Prisma schema cannot say.
CREATE UNIQUE INDEX "Visit_one_open_per_shopper" ON "Visit"("shopperId") WHERE "endedAt" IS NULL;
ALTER TABLE "Product" ADD CONSTRAINT "Product_price_check" CHECK ("priceMinor" >= 0 AND currency IS NOT NULL OR "priceMinor" IS NULL AND currency IS NULL);
ALTER TABLE "StorePrice" ADD CONSTRAINT "StorePrice_minor_check" CHECK (minor >= 0);
ALTER TABLE "ReceiptLine" ADD CONSTRAINT "ReceiptLine_discount_check" CHECK (quantity > 0 AND discount BETWEEN 0 AND "unitMinor" * quantity);
CREATE UNIQUE INDEX "AdviceRequest_one_open_per_visit" ON "AdviceRequest"("visitId") WHERE "endedAt" IS NULL;
CREATE UNIQUE INDEX "AdviceRequest_one_open_per_adviser" ON "AdviceRequest"("adviserId") WHERE "endedAt" IS NULL;
ALTER TABLE "ReceiptLine" ADD CONSTRAINT "ReceiptLine_returned_check" CHECK (returned BETWEEN 0 AND quantity);
ALTER TABLE "Share" ADD CONSTRAINT "Share_returned_check" CHECK (returned BETWEEN 0 AND minor);
ALTER TABLE "Refund" ADD CONSTRAINT "Refund_minor_check" CHECK (minor >= 0);
ALTER TABLE "Offer" ADD CONSTRAINT "Offer_held_check" CHECK ("heldMinor" BETWEEN 0 AND "maxMinor");
ALTER TABLE "Allowance" ADD CONSTRAINT "Allowance_check" CHECK (minor >= 0 AND count >= 0);
CREATE INDEX "Allowance_by_prefix" ON "Allowance" (key text_pattern_ops) WHERE key LIKE 'campaign/%';

CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;
END $$;
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON "Posting" EXECUTE FUNCTION refuse_change();

CREATE FUNCTION require_balance() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF EXISTS (SELECT FROM added GROUP BY "entryId", currency HAVING sum(minor) <> 0) THEN
    RAISE EXCEPTION 'An entry of the ledger does not balance';
  END IF;
  RETURN NULL;
END $$;
CREATE TRIGGER balanced AFTER INSERT ON "Posting" REFERENCING NEW TABLE AS added EXECUTE FUNCTION require_balance();

CREATE UNIQUE INDEX "MembershipTerms_one_in_force" ON "MembershipTerms"("organizationId", subject) WHERE state = 'IN_FORCE';


-- What was bought and kept: at the tills, and with what was imported.
CREATE VIEW "TillPurchase" AS
SELECT receipt.id AS receipt, position, "shopperId", "storeId", at, gtin, (quantity - returned)::float8 AS quantity, currency,
  "unitMinor" * (quantity - returned) - discount + CASE WHEN returned = 0 THEN 0 ELSE
    (SELECT coalesce(sum(share.returned), 0)::bigint FROM "Share" AS share WHERE share."receiptId" = receipt.id AND share.position = line.position AND NOT rebate) END AS minor
FROM "Receipt" AS receipt JOIN "ReceiptLine" AS line ON "receiptId" = receipt.id WHERE returned < quantity;

CREATE VIEW "Purchase" AS
SELECT receipt, "shopperId", "storeId", at, gtin, NULL::text AS sku, quantity, minor, currency FROM "TillPurchase"
UNION ALL SELECT receipt, "shopperId", "storeId", at, gtin, sku, quantity, minor, currency FROM "PastLine";


CREATE FUNCTION note_happening() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO "Happening" (kind, "refId") VALUES (TG_ARGV[0], NEW.id);
  RETURN NULL;
END $$;

CREATE FUNCTION note_step() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO "Happening" (kind, "refId") VALUES (NEW.state, NEW."offerId");
  RETURN NULL;
END $$;

CREATE TRIGGER tally AFTER INSERT ON "Intent" FOR EACH ROW EXECUTE FUNCTION note_happening('SCAN');
CREATE TRIGGER tally AFTER INSERT ON "AdviceRequest" FOR EACH ROW EXECUTE FUNCTION note_happening('HELP');
CREATE TRIGGER tally AFTER INSERT ON "Receipt" FOR EACH ROW WHEN (NEW."shopperId" IS NOT NULL) EXECUTE FUNCTION note_happening('SALE');
CREATE TRIGGER tally AFTER INSERT ON "Posting" FOR EACH ROW WHEN (NEW.account IN ('STORE', 'PARTNER')) EXECUTE FUNCTION note_happening('COST');
CREATE TRIGGER tally AFTER INSERT ON "OfferStep" FOR EACH ROW WHEN (NEW.state <> 'EXPIRED') EXECUTE FUNCTION note_step();

CREATE INDEX "CampaignDraw_uncounted" ON "CampaignDraw" (at) WHERE NOT counted;

INSERT INTO "Chore" (name, "dueAt") VALUES ('purchases', 'epoch'), ('outcomes', 'epoch');

-- Every scan would read the list of pending entries.
ALTER INDEX "Campaign_targets_idx" SET (fastupdate = off);

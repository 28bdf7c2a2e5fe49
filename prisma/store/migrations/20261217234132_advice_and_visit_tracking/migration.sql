-- CreateEnum
CREATE TYPE "AdviceState" AS ENUM ('WAITING', 'ASSIGNED', 'ACCEPTED', 'ARRIVED', 'COMPLETED', 'CANCELLED', 'UNSERVED');

-- CreateEnum
CREATE TYPE "CampaignTrigger" AS ENUM ('SCAN', 'CHECK_IN');

-- AlterEnum
ALTER TYPE "VisitEndReason" ADD VALUE 'LEFT_STORE';

-- DropForeignKey
ALTER TABLE "Intent" DROP CONSTRAINT "Intent_visitId_fkey";

-- DropForeignKey
ALTER TABLE "Offer" DROP CONSTRAINT "Offer_visitId_fkey";

-- DropForeignKey
ALTER TABLE "OfferStep" DROP CONSTRAINT "OfferStep_offerId_fkey";

-- AlterTable
ALTER TABLE "Store" ADD COLUMN     "entranceCode" TEXT NOT NULL DEFAULT upper(left(md5(random()::text), 8)),
ADD COLUMN     "greeting" TEXT,
ADD COLUMN     "latitude" DOUBLE PRECISION,
ADD COLUMN     "longitude" DOUBLE PRECISION,
ADD COLUMN     "networks" TEXT[],
ADD COLUMN     "radiusMeters" INTEGER;

-- AlterTable
ALTER TABLE "Campaign" ADD COLUMN     "trigger" "CampaignTrigger" NOT NULL DEFAULT 'SCAN';

-- AlterTable
ALTER TABLE "Offer" ADD COLUMN     "categories" TEXT[] DEFAULT ARRAY[]::TEXT[];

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
CREATE UNIQUE INDEX "Store_entranceCode_key" ON "Store"("entranceCode");

-- CreateIndex
CREATE INDEX "Visit_startedAt_idx" ON "Visit"("startedAt");

-- CreateIndex
CREATE INDEX "Visit_storeId_startedAt_idx" ON "Visit"("storeId", "startedAt");

-- CreateIndex
CREATE INDEX "Receipt_storeId_at_idx" ON "Receipt"("storeId", "at");

-- CreateIndex
CREATE INDEX "IdempotencyKey_resultId_idx" ON "IdempotencyKey"("resultId");

-- AddForeignKey
ALTER TABLE "Intent" ADD CONSTRAINT "Intent_visitId_fkey" FOREIGN KEY ("visitId") REFERENCES "Visit"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Exchange" ADD CONSTRAINT "Exchange_visitId_fkey" FOREIGN KEY ("visitId") REFERENCES "Visit"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "AdviceRequest" ADD CONSTRAINT "AdviceRequest_visitId_fkey" FOREIGN KEY ("visitId") REFERENCES "Visit"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "OfferStep" ADD CONSTRAINT "OfferStep_offerId_fkey" FOREIGN KEY ("offerId") REFERENCES "Offer"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- The default gave the stores that were there a code.
ALTER TABLE "Store" ALTER COLUMN "entranceCode" DROP DEFAULT;

-- What a Prisma schema cannot say.
CREATE UNIQUE INDEX "AdviceRequest_one_open_per_visit" ON "AdviceRequest"("visitId") WHERE "endedAt" IS NULL;
CREATE UNIQUE INDEX "AdviceRequest_one_open_per_adviser" ON "AdviceRequest"("adviserId") WHERE "endedAt" IS NULL;

-- CreateSchema
CREATE SCHEMA IF NOT EXISTS "public";

-- CreateEnum
CREATE TYPE "Purpose" AS ENUM ('OFFERS', 'ADMINISTRATION', 'ADVICE');

-- CreateEnum
CREATE TYPE "DataCategory" AS ENUM ('IDENTIFIER', 'SEGMENT', 'FIRST_NAME', 'LAST_NAME', 'EMAIL', 'PHONE', 'POSTCODE', 'PURCHASE_HISTORY', 'BRAND_PREFERENCES');

-- CreateTable
CREATE TABLE "Details" (
    "shopperId" TEXT NOT NULL,
    "firstName" TEXT,
    "lastName" TEXT,
    "email" TEXT,
    "phone" TEXT,
    "postcode" TEXT,

    CONSTRAINT "Details_pkey" PRIMARY KEY ("shopperId")
);

-- CreateTable
CREATE TABLE "Consent" (
    "shopperId" TEXT NOT NULL,
    "purpose" "Purpose" NOT NULL,
    "category" "DataCategory" NOT NULL,
    "grantedAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "Consent_pkey" PRIMARY KEY ("shopperId","purpose","category")
);

-- CreateTable
CREATE TABLE "AuditRecord" (
    "id" TEXT NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "shopperId" TEXT NOT NULL,
    "recipientId" TEXT NOT NULL,
    "organizationId" TEXT NOT NULL,
    "grantIds" TEXT[],
    "purpose" "Purpose" NOT NULL,
    "released" "DataCategory"[],
    "refused" "DataCategory"[],

    CONSTRAINT "AuditRecord_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE INDEX "AuditRecord_shopperId_id_idx" ON "AuditRecord"("shopperId", "id");

-- CreateSchema
CREATE SCHEMA IF NOT EXISTS "public";

-- CreateEnum
CREATE TYPE "AgentStatus" AS ENUM ('WAITING_FOR_GRANT', 'STARTING', 'RUNNING', 'REFUSED');

-- CreateTable
CREATE TABLE "ProductContent" (
    "gtin" TEXT NOT NULL,
    "description" TEXT,
    "specs" JSONB NOT NULL,
    "copiedFrom" TEXT,

    CONSTRAINT "ProductContent_pkey" PRIMARY KEY ("gtin")
);

-- CreateTable
CREATE TABLE "Agent" (
    "holderId" TEXT NOT NULL,
    "publicKey" TEXT NOT NULL,
    "sealedKey" TEXT NOT NULL,
    "chain" TEXT[],
    "status" "AgentStatus" NOT NULL,
    "cursor" TEXT,
    "runnerId" TEXT,
    "leasedUntil" TIMESTAMPTZ(3),

    CONSTRAINT "Agent_pkey" PRIMARY KEY ("holderId")
);

-- CreateTable
CREATE TABLE "BrandServer" (
    "organizationId" TEXT NOT NULL,
    "url" TEXT NOT NULL,
    "grantId" TEXT NOT NULL,
    "dueAt" TIMESTAMPTZ(3) NOT NULL,
    "refreshedAt" TIMESTAMPTZ(3),
    "problem" TEXT,

    CONSTRAINT "BrandServer_pkey" PRIMARY KEY ("organizationId")
);

-- CreateTable
CREATE TABLE "Person" (
    "organizationId" TEXT NOT NULL,
    "id" TEXT NOT NULL,
    "sealedValues" TEXT NOT NULL,
    "releasedTo" TEXT[],
    "claimHash" TEXT,

    CONSTRAINT "Person_pkey" PRIMARY KEY ("organizationId","id")
);

-- CreateTable
CREATE TABLE "Registration" (
    "organizationId" TEXT NOT NULL,
    "personId" TEXT NOT NULL,
    "gtin" TEXT NOT NULL,
    "registeredOn" TEXT NOT NULL,
    "warrantyUntil" TEXT,

    CONSTRAINT "Registration_pkey" PRIMARY KEY ("organizationId","personId","gtin","registeredOn")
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

-- CreateIndex
CREATE INDEX "ProductContent_copiedFrom_idx" ON "ProductContent"("copiedFrom");

-- AddForeignKey
ALTER TABLE "Registration" ADD CONSTRAINT "Registration_organizationId_personId_fkey" FOREIGN KEY ("organizationId", "personId") REFERENCES "Person"("organizationId", "id") ON DELETE CASCADE ON UPDATE CASCADE;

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

-- CreateIndex
CREATE INDEX "ProductContent_copiedFrom_idx" ON "ProductContent"("copiedFrom");

-- CreateTable
CREATE TABLE "CopiedContent" (
    "gtin" TEXT NOT NULL,
    "organizationId" TEXT NOT NULL,
    "description" TEXT,
    "specs" JSONB,

    CONSTRAINT "CopiedContent_pkey" PRIMARY KEY ("gtin")
);

-- CreateIndex
CREATE INDEX "CopiedContent_organizationId_idx" ON "CopiedContent"("organizationId");

-- The copy of a server that has been removed is the brand's hosted content.
UPDATE "ProductContent" SET "copiedFrom" = NULL WHERE "copiedFrom" NOT IN (SELECT "organizationId" FROM "BrandServer");

-- The other copies get their own table. Their old rows stay for the replicas of the last release.
INSERT INTO "CopiedContent" (gtin, "organizationId", description, specs)
SELECT gtin, "copiedFrom", description, NULLIF(specs, 'null') FROM "ProductContent" WHERE "copiedFrom" IS NOT NULL;

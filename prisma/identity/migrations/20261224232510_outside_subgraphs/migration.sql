-- CreateEnum
CREATE TYPE "SubgraphVersionState" AS ENUM ('PENDING', 'LIVE', 'RETIRED', 'REJECTED', 'WITHDRAWN');

-- CreateTable
CREATE TABLE "Subgraph" (
    "handle" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "organizationId" TEXT NOT NULL,
    "copyDueAt" TIMESTAMPTZ(3),
    "copiedAt" TIMESTAMPTZ(3),
    "copyProblem" TEXT,

    CONSTRAINT "Subgraph_pkey" PRIMARY KEY ("handle")
);

-- CreateTable
CREATE TABLE "SubgraphVersion" (
    "id" TEXT NOT NULL,
    "handle" TEXT NOT NULL,
    "number" INTEGER NOT NULL,
    "url" TEXT NOT NULL,
    "schema" TEXT NOT NULL,
    "notes" TEXT[],
    "state" "SubgraphVersionState" NOT NULL,
    "public" BOOLEAN NOT NULL DEFAULT false,
    "reason" TEXT,
    "publishedAt" TIMESTAMPTZ(3) NOT NULL,
    "decidedAt" TIMESTAMPTZ(3),

    CONSTRAINT "SubgraphVersion_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "CopiedProduct" (
    "handle" TEXT NOT NULL,
    "gtin" TEXT NOT NULL,
    "fields" TEXT NOT NULL,

    CONSTRAINT "CopiedProduct_pkey" PRIMARY KEY ("handle","gtin")
);

-- CreateTable
CREATE TABLE "StoredSupergraph" (
    "key" TEXT NOT NULL,
    "sdl" TEXT NOT NULL,
    "storedAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "StoredSupergraph_pkey" PRIMARY KEY ("key")
);

-- CreateIndex
CREATE UNIQUE INDEX "SubgraphVersion_handle_number_key" ON "SubgraphVersion"("handle", "number");

-- AddForeignKey
ALTER TABLE "Subgraph" ADD CONSTRAINT "Subgraph_organizationId_fkey" FOREIGN KEY ("organizationId") REFERENCES "Organization"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "SubgraphVersion" ADD CONSTRAINT "SubgraphVersion_handle_fkey" FOREIGN KEY ("handle") REFERENCES "Subgraph"("handle") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "CopiedProduct" ADD CONSTRAINT "CopiedProduct_handle_fkey" FOREIGN KEY ("handle") REFERENCES "Subgraph"("handle") ON DELETE CASCADE ON UPDATE CASCADE;

CREATE UNIQUE INDEX "SubgraphVersion_one_live_and_one_pending" ON "SubgraphVersion" ("handle", "state") WHERE "state" IN ('LIVE', 'PENDING');

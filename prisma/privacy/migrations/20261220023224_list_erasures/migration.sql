-- AlterTable
ALTER TABLE "Erasure" ADD COLUMN     "listed" BOOLEAN NOT NULL DEFAULT false;

-- CreateTable
CREATE TABLE "ListedErasure" (
    "sealedId" TEXT NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "ListedErasure_pkey" PRIMARY KEY ("sealedId")
);

-- CreateIndex
CREATE INDEX "ListedErasure_at_sealedId_idx" ON "ListedErasure"("at", "sealedId");

-- CreateIndex
CREATE INDEX "Erasure_dueAt_idx" ON "Erasure"("dueAt");

-- AlterTable
ALTER TABLE "Offer" ADD COLUMN     "sealedWords" TEXT,
ADD COLUMN     "wordsShownUntil" TIMESTAMPTZ(3);

CREATE INDEX "Offer_with_sealed_words" ON "Offer" ("wordsShownUntil") WHERE "sealedWords" IS NOT NULL;

-- The rights of a publisher were not stored, so every direct offer of a partner may name its shopper.
UPDATE "Offer" SET "wordsShownUntil" = "expiresAt" WHERE "campaignId" IS NULL AND cardinality(hops) > 0;

-- DropIndex
DROP INDEX "Posting_organizationId_day_idx";

-- AlterTable
ALTER TABLE "Article" ADD COLUMN     "currency" TEXT,
ADD COLUMN     "priceMinor" BIGINT;

-- AlterTable
ALTER TABLE "OfferSettings" ADD COLUMN     "repriceReturns" BOOLEAN NOT NULL DEFAULT false;

-- AlterTable
ALTER TABLE "Receipt" ADD COLUMN     "endedBenefits" JSONB,
ADD COLUMN     "reference" TEXT,
ADD COLUMN     "repricing" JSONB;

-- AlterTable
ALTER TABLE "ReceiptLine" ADD COLUMN     "amount" BIGINT,
ADD COLUMN     "amountReturned" BIGINT NOT NULL DEFAULT 0,
ADD COLUMN     "known" BOOLEAN NOT NULL DEFAULT true,
ADD COLUMN     "lineId" TEXT,
ADD COLUMN     "measure" BIGINT,
ADD COLUMN     "measureReturned" BIGINT NOT NULL DEFAULT 0,
ADD COLUMN     "name" TEXT,
ADD COLUMN     "sku" TEXT,
ADD COLUMN     "unit" TEXT NOT NULL DEFAULT 'each',
ALTER COLUMN "gtin" DROP NOT NULL;

-- AlterTable
ALTER TABLE "Share" ADD COLUMN     "overBudget" BOOLEAN NOT NULL DEFAULT false;

-- AlterTable
ALTER TABLE "Refund" ADD COLUMN     "credit" BIGINT NOT NULL DEFAULT 0,
ADD COLUMN     "exchange" BOOLEAN NOT NULL DEFAULT false,
ADD COLUMN     "returned" JSONB;

-- AlterTable
ALTER TABLE "Hold" ADD COLUMN     "credit" BIGINT NOT NULL DEFAULT 0,
ADD COLUMN     "deductions" JSONB,
ADD COLUMN     "linesFingerprint" TEXT,
ADD COLUMN     "receiptId" TEXT,
ADD COLUMN     "shopperId" TEXT;

-- AlterTable
ALTER TABLE "Posting" ADD COLUMN     "sku" TEXT;

-- AlterTable
ALTER TABLE "Credit" ADD COLUMN     "receiptId" TEXT;

-- AlterTable
ALTER TABLE "Happening" ADD COLUMN     "step" JSONB;

-- AlterTable
ALTER TABLE "BrandActivity" ADD COLUMN     "count" INTEGER NOT NULL DEFAULT 1;

-- CreateTable
CREATE TABLE "LoyaltyCard" (
    "number" TEXT NOT NULL,
    "shopperId" TEXT NOT NULL,
    "blocked" BOOLEAN NOT NULL DEFAULT false,

    CONSTRAINT "LoyaltyCard_pkey" PRIMARY KEY ("number")
);

-- CreateIndex
CREATE INDEX "LoyaltyCard_shopperId_idx" ON "LoyaltyCard"("shopperId");

-- CreateIndex
CREATE INDEX "Receipt_reference_idx" ON "Receipt"("reference");

-- CreateIndex
CREATE INDEX "Hold_shopperId_idx" ON "Hold"("shopperId");

-- CreateIndex
CREATE INDEX "Posting_organizationId_day_storeId_idx" ON "Posting"("organizationId", "day", "storeId");

-- CreateIndex
CREATE INDEX "Credit_receiptId_idx" ON "Credit"("receiptId");

-- AddForeignKey
ALTER TABLE "LoyaltyCard" ADD CONSTRAINT "LoyaltyCard_shopperId_fkey" FOREIGN KEY ("shopperId") REFERENCES "Shopper"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Credit" ADD CONSTRAINT "Credit_receiptId_fkey" FOREIGN KEY ("receiptId") REFERENCES "Receipt"("id") ON DELETE SET NULL ON UPDATE CASCADE;

ALTER TABLE "Article" ADD CONSTRAINT "Article_price_check" CHECK ("priceMinor" >= 0 AND currency IS NOT NULL OR "priceMinor" IS NULL AND currency IS NULL);
ALTER TABLE "Refund" ADD CONSTRAINT "Refund_credit_check" CHECK (credit >= 0) NOT VALID;

-- The rows that are there passed a stricter check, or have only the new columns' defaults, so none is read again.
ALTER TABLE "ReceiptLine" DROP CONSTRAINT "ReceiptLine_discount_check",
  ADD CONSTRAINT "ReceiptLine_discount_check" CHECK (quantity > 0 AND discount BETWEEN 0 AND greatest(coalesce(amount, "unitMinor" * quantity), 0)) NOT VALID,
  ADD CONSTRAINT "ReceiptLine_measure_check" CHECK ("measureReturned" BETWEEN 0 AND coalesce(measure, 0)) NOT VALID,
  ADD CONSTRAINT "ReceiptLine_amount_check" CHECK ("amountReturned" BETWEEN SYMMETRIC 0 AND coalesce(amount, 0)) NOT VALID;

-- At the till an offer can be worth more than it reserved, and then takes more of its budgets if they have room.
ALTER TABLE "Offer" DROP CONSTRAINT "Offer_held_check", ADD CONSTRAINT "Offer_held_check" CHECK ("heldMinor" >= 0) NOT VALID;

CREATE INDEX "Offer_raised_by_hold" ON "Offer" ("heldUntil") WHERE state = 'ACCEPTED' AND "heldMinor" > "maxMinor";

CREATE OR REPLACE VIEW "TillPurchase" AS
SELECT receipt.id AS receipt, position, "shopperId", "storeId", at, gtin,
  coalesce((measure - "measureReturned")::float8 / 1000000, quantity - returned) AS quantity, currency,
  coalesce(amount - "amountReturned", "unitMinor" * (quantity - returned)) - discount + CASE WHEN returned = 0 AND "measureReturned" = 0 AND repricing IS NULL THEN 0 ELSE
    (SELECT coalesce(sum(share.returned), 0)::bigint FROM "Share" AS share WHERE share."receiptId" = receipt.id AND share.position = line.position AND NOT rebate) END AS minor,
  CASE WHEN gtin IS NULL THEN coalesce(sku, label) END AS sku
FROM "Receipt" AS receipt JOIN "ReceiptLine" AS line ON "receiptId" = receipt.id WHERE returned < quantity;

CREATE OR REPLACE VIEW "Purchase" AS
SELECT receipt, "shopperId", "storeId", at, gtin, sku, quantity, minor, currency FROM "TillPurchase"
UNION ALL SELECT receipt, "shopperId", "storeId", at, gtin, sku, quantity, minor, currency FROM "PastLine";

CREATE TRIGGER untally AFTER UPDATE OF "voidedAt" ON "Receipt" FOR EACH ROW WHEN (NEW."shopperId" IS NOT NULL) EXECUTE FUNCTION note_happening('VOID');

-- Credit that a till took under the key of a sale, as /till did, is that sale's tender.
UPDATE "Credit" AS credit SET "receiptId" = receipt.id
FROM "IdempotencyKey" AS spent
  JOIN "IdempotencyKey" AS settled ON settled.key = spent.key
    AND settled.scope IN (replace(spent.scope, 'creditSpend/', 'basketSettle/'), replace(spent.scope, 'creditSpend/', 'saleReport/'))
  JOIN "Receipt" AS receipt ON receipt.id = settled."resultId"
WHERE spent."resultId" = credit.id AND spent.scope LIKE 'creditSpend/%' AND credit.minor < 0
  AND -credit.minor <= (SELECT sum(minor) FROM "TillPurchase" AS kept WHERE kept.receipt = receipt.id);

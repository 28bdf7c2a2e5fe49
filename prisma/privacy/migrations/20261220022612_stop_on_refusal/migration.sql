-- AlterEnum
ALTER TYPE "AlertKind" ADD VALUE 'AGREEMENT_SUSPENDED';

-- AlterTable
ALTER TABLE "Agreement" ADD COLUMN     "conflicts" TEXT[] DEFAULT ARRAY[]::TEXT[];

-- AlterTable
ALTER TABLE "Lease" ADD COLUMN     "subcontractor" BOOLEAN NOT NULL DEFAULT false;

-- AlterTable
ALTER TABLE "Alert" ADD COLUMN     "agreementId" TEXT;

-- AlterTable
ALTER TABLE "AgentSubscription" ADD COLUMN     "subscribedAt" TIMESTAMPTZ(3);

-- AddForeignKey
ALTER TABLE "Alert" ADD CONSTRAINT "Alert_agreementId_fkey" FOREIGN KEY ("agreementId") REFERENCES "Agreement"("id") ON DELETE SET NULL ON UPDATE CASCADE;

-- Those with a denying rule are looked at again, so that links which it forbids are removed.
UPDATE "Seeker" SET revision = revision + 1, "dueAt" = 'epoch'
WHERE "shopperId" IN (SELECT "shopperId" FROM "Choice" WHERE NOT granted AND "sealedTerms" IS NOT NULL);

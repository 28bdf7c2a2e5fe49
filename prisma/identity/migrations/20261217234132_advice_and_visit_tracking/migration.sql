-- AlterTable
ALTER TABLE "Organization" ADD COLUMN     "color" TEXT,
ADD COLUMN     "logo" TEXT;

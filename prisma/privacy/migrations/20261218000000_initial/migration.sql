-- CreateSchema
CREATE SCHEMA IF NOT EXISTS "public";

-- CreateEnum
CREATE TYPE "TermKind" AS ENUM ('DATA', 'PURPOSE', 'ROLE');

-- CreateEnum
CREATE TYPE "PartnerKind" AS ENUM ('BRAND', 'SERVICE_PROVIDER', 'MEMBERSHIP');

-- CreateEnum
CREATE TYPE "LeaseOutcome" AS ENUM ('SALE', 'DECLINED', 'NO_ANSWER', 'CALL_BACK', 'DO_NOT_CALL', 'NOT_DIALLED', 'EXPIRED', 'CUT_OFF');

-- CreateEnum
CREATE TYPE "AlertKind" AS ENUM ('RATE_TOO_HIGH', 'VIEWS_WITHOUT_SALE', 'OVERRIDE', 'DELETION_OVERDUE', 'LOG_BROKEN');

-- CreateEnum
CREATE TYPE "ModelSource" AS ENUM ('HOSTED', 'GRAPHQL', 'RDF_XML');

-- CreateEnum
CREATE TYPE "LinkState" AS ENUM ('REVIEW', 'MATCHED', 'CONFIRMED', 'CLAIMED', 'REJECTED');

-- CreateTable
CREATE TABLE "Term" (
    "ownerId" TEXT NOT NULL,
    "kind" "TermKind" NOT NULL,
    "id" TEXT NOT NULL,
    "label" TEXT NOT NULL,
    "broader" TEXT,
    "sameAs" TEXT,
    "ranges" TEXT[],

    CONSTRAINT "Term_pkey" PRIMARY KEY ("ownerId","kind","id")
);

-- CreateTable
CREATE TABLE "Detail" (
    "shopperId" TEXT NOT NULL,
    "category" TEXT NOT NULL,
    "value" TEXT NOT NULL,
    "vouched" BOOLEAN NOT NULL DEFAULT false,

    CONSTRAINT "Detail_pkey" PRIMARY KEY ("shopperId","category")
);

-- CreateTable
CREATE TABLE "Choice" (
    "id" BIGSERIAL NOT NULL,
    "shopperId" TEXT NOT NULL,
    "purpose" TEXT NOT NULL,
    "category" TEXT NOT NULL,
    "audience" TEXT NOT NULL,
    "audienceId" TEXT NOT NULL,
    "granted" BOOLEAN NOT NULL,
    "subcontractors" BOOLEAN NOT NULL,
    "madeAt" TIMESTAMPTZ(3) NOT NULL,
    "sealedTerms" TEXT,
    "ruleKey" TEXT NOT NULL DEFAULT '',

    CONSTRAINT "Choice_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Standing" (
    "organizationId" TEXT NOT NULL,
    "kind" "PartnerKind" NOT NULL DEFAULT 'BRAND',
    "trusted" BOOLEAN NOT NULL DEFAULT false,
    "document" TEXT,

    CONSTRAINT "Standing_pkey" PRIMARY KEY ("organizationId")
);

-- CreateTable
CREATE TABLE "Agreement" (
    "id" TEXT NOT NULL,
    "organizationId" TEXT NOT NULL,
    "text" TEXT NOT NULL,
    "partnerSignature" TEXT,
    "chainSignature" TEXT,
    "signedAt" TIMESTAMPTZ(3),
    "endedAt" TIMESTAMPTZ(3),

    CONSTRAINT "Agreement_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "WorkCampaign" (
    "id" TEXT NOT NULL,
    "agreementId" TEXT NOT NULL,
    "organizationId" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "purpose" TEXT NOT NULL,
    "segment" TEXT,
    "script" TEXT,
    "stages" JSONB NOT NULL,
    "leaseMinutes" INTEGER NOT NULL,
    "maxLeasesPerHour" INTEGER NOT NULL,
    "maxUnsoldViews" INTEGER NOT NULL,
    "suspends" BOOLEAN NOT NULL,
    "searchedTo" TEXT NOT NULL DEFAULT '',
    "endsAt" TIMESTAMPTZ(3) NOT NULL,
    "deletionDueAt" TIMESTAMPTZ(3) NOT NULL,
    "deletionConfirmedAt" TIMESTAMPTZ(3),

    CONSTRAINT "WorkCampaign_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Worker" (
    "id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "suspendedAt" TIMESTAMPTZ(3),
    "reinstatedAt" TIMESTAMPTZ(3),

    CONSTRAINT "Worker_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Assignment" (
    "campaignId" TEXT NOT NULL,
    "workerId" TEXT NOT NULL,
    "role" TEXT NOT NULL,

    CONSTRAINT "Assignment_pkey" PRIMARY KEY ("campaignId","workerId")
);

-- CreateTable
CREATE TABLE "Lease" (
    "id" TEXT NOT NULL,
    "campaignId" TEXT NOT NULL,
    "workerId" TEXT NOT NULL,
    "shopperId" TEXT,
    "stage" INTEGER NOT NULL DEFAULT 0,
    "leasedAt" TIMESTAMPTZ(3) NOT NULL,
    "expiresAt" TIMESTAMPTZ(3) NOT NULL,
    "endedAt" TIMESTAMPTZ(3),
    "outcome" "LeaseOutcome",
    "order" TEXT,

    CONSTRAINT "Lease_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Override" (
    "id" TEXT NOT NULL,
    "leaseId" TEXT NOT NULL,
    "supervisorId" TEXT NOT NULL,
    "reason" TEXT,
    "expiresAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "Override_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Alert" (
    "id" TEXT NOT NULL,
    "kind" "AlertKind" NOT NULL,
    "openKey" TEXT,
    "message" TEXT NOT NULL,
    "raisedAt" TIMESTAMPTZ(3) NOT NULL,
    "closedAt" TIMESTAMPTZ(3),
    "campaignId" TEXT,
    "workerId" TEXT,
    "overrideId" TEXT,

    CONSTRAINT "Alert_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "AuditRecord" (
    "id" TEXT NOT NULL,
    "position" BIGINT,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "subject" TEXT NOT NULL,
    "recipientId" TEXT NOT NULL,
    "organizationId" TEXT NOT NULL,
    "grantIds" TEXT[],
    "subcontractor" TEXT,
    "role" TEXT,
    "operation" TEXT NOT NULL,
    "purpose" TEXT NOT NULL,
    "campaignId" TEXT,
    "leaseId" TEXT,
    "released" TEXT[],
    "refused" TEXT[],
    "reasons" TEXT[],

    CONSTRAINT "AuditRecord_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "AuditNode" (
    "level" INTEGER NOT NULL,
    "index" BIGINT NOT NULL,
    "hash" BYTEA NOT NULL,

    CONSTRAINT "AuditNode_pkey" PRIMARY KEY ("level","index")
);

-- CreateTable
CREATE TABLE "AuditCheckpoint" (
    "id" INTEGER NOT NULL,
    "jws" TEXT NOT NULL,

    CONSTRAINT "AuditCheckpoint_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Erasure" (
    "shopperId" TEXT NOT NULL,
    "accountEndedAt" TIMESTAMPTZ(3),
    "dueAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "Erasure_pkey" PRIMARY KEY ("shopperId")
);

-- CreateTable
CREATE TABLE "RateLimit" (
    "key" TEXT NOT NULL,
    "fullAt" TIMESTAMPTZ(6) NOT NULL,

    CONSTRAINT "RateLimit_pkey" PRIMARY KEY ("key")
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

-- CreateTable
CREATE TABLE "IdentificationSystem" (
    "id" TEXT NOT NULL,
    "properties" TEXT[],
    "source" "ModelSource" NOT NULL,
    "url" TEXT,
    "sealedToken" TEXT,
    "grantId" TEXT NOT NULL,
    "dueAt" TIMESTAMPTZ(3) NOT NULL,
    "copiedAt" TIMESTAMPTZ(3),
    "records" INTEGER NOT NULL DEFAULT 0,
    "problem" TEXT,

    CONSTRAINT "IdentificationSystem_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "PublicRecord" (
    "systemId" TEXT NOT NULL,
    "id" TEXT NOT NULL,
    "sealed" TEXT NOT NULL,
    "claimHash" TEXT,
    "keys" BIGINT[],

    CONSTRAINT "PublicRecord_pkey" PRIMARY KEY ("systemId","id")
);

-- CreateTable
CREATE TABLE "Seeker" (
    "shopperId" TEXT NOT NULL,
    "keys" BIGINT[],
    "revision" INTEGER NOT NULL DEFAULT 0,
    "dueAt" TIMESTAMPTZ(3),
    "leasedUntil" TIMESTAMPTZ(3),

    CONSTRAINT "Seeker_pkey" PRIMARY KEY ("shopperId")
);

-- CreateTable
CREATE TABLE "IdentityLink" (
    "id" TEXT NOT NULL,
    "shopperId" TEXT NOT NULL,
    "systemId" TEXT NOT NULL,
    "recordId" TEXT NOT NULL,
    "state" "LinkState" NOT NULL,
    "probability" DOUBLE PRECISION,
    "evidence" JSONB NOT NULL,
    "claimHash" TEXT,
    "foundAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "IdentityLink_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "MatchingSettings" (
    "id" INTEGER NOT NULL,
    "settings" JSONB NOT NULL,

    CONSTRAINT "MatchingSettings_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Wallet" (
    "ownerId" TEXT NOT NULL,
    "ofOrganization" BOOLEAN NOT NULL DEFAULT false,
    "address" TEXT NOT NULL,
    "revision" INTEGER NOT NULL,
    "sealed" TEXT NOT NULL,

    CONSTRAINT "Wallet_pkey" PRIMARY KEY ("ownerId")
);

-- CreateTable
CREATE TABLE "WalletTrace" (
    "id" TEXT NOT NULL,
    "ownerId" TEXT NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "organizationId" TEXT,
    "agentId" TEXT,
    "sealed" TEXT NOT NULL,

    CONSTRAINT "WalletTrace_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "WalletAgent" (
    "id" TEXT NOT NULL,
    "organizationId" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "description" TEXT NOT NULL,
    "needs" TEXT[],

    CONSTRAINT "WalletAgent_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "AgentSubscription" (
    "id" TEXT NOT NULL,
    "shopperId" TEXT NOT NULL,
    "agentId" TEXT NOT NULL,

    CONSTRAINT "AgentSubscription_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "AgentMessage" (
    "id" TEXT NOT NULL,
    "subscriptionId" TEXT NOT NULL,
    "topics" TEXT[],
    "sealed" TEXT NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "AgentMessage_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE UNIQUE INDEX "Choice_shopperId_purpose_category_audience_audienceId_ruleK_key" ON "Choice"("shopperId", "purpose", "category", "audience", "audienceId", "ruleKey");

-- CreateIndex
CREATE INDEX "Agreement_organizationId_idx" ON "Agreement"("organizationId");

-- CreateIndex
CREATE INDEX "WorkCampaign_organizationId_idx" ON "WorkCampaign"("organizationId");

-- CreateIndex
CREATE INDEX "Assignment_workerId_idx" ON "Assignment"("workerId");

-- CreateIndex
CREATE INDEX "Lease_campaignId_id_idx" ON "Lease"("campaignId", "id");

-- CreateIndex
CREATE INDEX "Lease_shopperId_campaignId_idx" ON "Lease"("shopperId", "campaignId");

-- CreateIndex
CREATE INDEX "Lease_workerId_leasedAt_idx" ON "Lease"("workerId", "leasedAt");

-- CreateIndex
CREATE INDEX "Lease_endedAt_expiresAt_idx" ON "Lease"("endedAt", "expiresAt");

-- CreateIndex
CREATE INDEX "Override_leaseId_idx" ON "Override"("leaseId");

-- CreateIndex
CREATE UNIQUE INDEX "Alert_openKey_key" ON "Alert"("openKey");

-- CreateIndex
CREATE UNIQUE INDEX "Alert_overrideId_key" ON "Alert"("overrideId");

-- CreateIndex
CREATE UNIQUE INDEX "AuditRecord_position_key" ON "AuditRecord"("position");

-- CreateIndex
CREATE INDEX "AuditRecord_subject_id_idx" ON "AuditRecord"("subject", "id");

-- CreateIndex
CREATE INDEX "AuditRecord_leaseId_idx" ON "AuditRecord"("leaseId");

-- CreateIndex
CREATE INDEX "PublicRecord_keys_idx" ON "PublicRecord" USING GIN ("keys");

-- CreateIndex
CREATE INDEX "PublicRecord_claimHash_idx" ON "PublicRecord"("claimHash");

-- CreateIndex
CREATE INDEX "Seeker_keys_idx" ON "Seeker" USING GIN ("keys");

-- CreateIndex
CREATE INDEX "Seeker_dueAt_idx" ON "Seeker"("dueAt");

-- CreateIndex
CREATE UNIQUE INDEX "IdentityLink_claimHash_key" ON "IdentityLink"("claimHash");

-- CreateIndex
CREATE INDEX "IdentityLink_systemId_recordId_idx" ON "IdentityLink"("systemId", "recordId");

-- CreateIndex
CREATE INDEX "IdentityLink_state_foundAt_idx" ON "IdentityLink"("state", "foundAt");

-- CreateIndex
CREATE UNIQUE INDEX "IdentityLink_shopperId_systemId_recordId_key" ON "IdentityLink"("shopperId", "systemId", "recordId");

-- CreateIndex
CREATE UNIQUE INDEX "Wallet_address_key" ON "Wallet"("address");

-- CreateIndex
CREATE INDEX "WalletTrace_ownerId_id_idx" ON "WalletTrace"("ownerId", "id");

-- CreateIndex
CREATE INDEX "WalletTrace_at_idx" ON "WalletTrace"("at");

-- CreateIndex
CREATE UNIQUE INDEX "WalletAgent_organizationId_name_key" ON "WalletAgent"("organizationId", "name");

-- CreateIndex
CREATE INDEX "AgentSubscription_agentId_id_idx" ON "AgentSubscription"("agentId", "id");

-- CreateIndex
CREATE UNIQUE INDEX "AgentSubscription_shopperId_agentId_key" ON "AgentSubscription"("shopperId", "agentId");

-- CreateIndex
CREATE INDEX "AgentMessage_subscriptionId_idx" ON "AgentMessage"("subscriptionId");

-- AddForeignKey
ALTER TABLE "WorkCampaign" ADD CONSTRAINT "WorkCampaign_agreementId_fkey" FOREIGN KEY ("agreementId") REFERENCES "Agreement"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Assignment" ADD CONSTRAINT "Assignment_campaignId_fkey" FOREIGN KEY ("campaignId") REFERENCES "WorkCampaign"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Assignment" ADD CONSTRAINT "Assignment_workerId_fkey" FOREIGN KEY ("workerId") REFERENCES "Worker"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Lease" ADD CONSTRAINT "Lease_campaignId_fkey" FOREIGN KEY ("campaignId") REFERENCES "WorkCampaign"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Lease" ADD CONSTRAINT "Lease_workerId_fkey" FOREIGN KEY ("workerId") REFERENCES "Worker"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Override" ADD CONSTRAINT "Override_leaseId_fkey" FOREIGN KEY ("leaseId") REFERENCES "Lease"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Alert" ADD CONSTRAINT "Alert_campaignId_fkey" FOREIGN KEY ("campaignId") REFERENCES "WorkCampaign"("id") ON DELETE SET NULL ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Alert" ADD CONSTRAINT "Alert_workerId_fkey" FOREIGN KEY ("workerId") REFERENCES "Worker"("id") ON DELETE SET NULL ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Alert" ADD CONSTRAINT "Alert_overrideId_fkey" FOREIGN KEY ("overrideId") REFERENCES "Override"("id") ON DELETE SET NULL ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "AgentMessage" ADD CONSTRAINT "AgentMessage_subscriptionId_fkey" FOREIGN KEY ("subscriptionId") REFERENCES "AgentSubscription"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- What a Prisma schema cannot say.
CREATE UNIQUE INDEX "Lease_one_open_per_worker" ON "Lease" ("workerId") WHERE "endedAt" IS NULL;
CREATE UNIQUE INDEX "Lease_one_open_per_shopper" ON "Lease" ("shopperId") WHERE "endedAt" IS NULL;
ALTER TABLE "Lease" ADD CONSTRAINT "Lease_ends_with_an_outcome" CHECK (("endedAt" IS NULL) = (outcome IS NULL));

CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;
END $$;
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON "AuditNode" EXECUTE FUNCTION refuse_change();
CREATE TRIGGER append_only BEFORE DELETE OR TRUNCATE ON "AuditRecord" EXECUTE FUNCTION refuse_change();
CREATE TRIGGER positioned_once BEFORE UPDATE ON "AuditRecord" FOR EACH ROW
  WHEN (OLD.position IS NOT NULL OR to_jsonb(OLD) - 'position' <> to_jsonb(NEW) - 'position')
  EXECUTE FUNCTION refuse_change();

-- After a bulk copy, every look-up would read the list of pending entries.
ALTER INDEX "PublicRecord_keys_idx" SET (fastupdate = off);
ALTER INDEX "Seeker_keys_idx" SET (fastupdate = off);

import type { BrandServer } from "../../../generated/prisma/manufacturer/client.ts";
import { type Caller, requireContractHolder } from "../../../platform/access/caller.ts";
import type { Runtime } from "../runtime.ts";

export async function registerServer(
  { db, clock, outbound }: Runtime,
  caller: Caller,
  url: string,
): Promise<BrandServer> {
  const organizationId = requireContractHolder(caller);
  const grantId = caller.hops[0]?.grantId ?? "";
  const server = { url: outbound.requireAllowed(url), grantId, dueAt: clock(), refreshedAt: null, problem: null };
  return db.brandServer.upsert({ where: { organizationId }, create: { organizationId, ...server }, update: server });
}

/**
 * Stops copying. Unless it is discarded, the last copy stays in front of the hosted content, and its values also fill
 * the gaps in the hosted content. So they outlast the first copy from a later server.
 */
export async function removeServer({ db }: Runtime, caller: Caller, discardCopy: boolean): Promise<void> {
  const organizationId = requireContractHolder(caller);
  await db.$transaction(async (tx) => {
    await tx.brandServer.deleteMany({ where: { organizationId } });
    if (discardCopy) {
      await tx.copiedContent.deleteMany({ where: { organizationId } });
      return;
    }
    await tx.$executeRaw`
      INSERT INTO "ProductContent" AS hosted (gtin, description, specs)
      SELECT gtin, NULLIF(description, ''), COALESCE(specs, 'null') FROM "CopiedContent"
      WHERE "organizationId" = ${organizationId} AND (description <> '' OR specs <> '[]')
      ON CONFLICT (gtin) DO UPDATE SET
        description = CASE WHEN hosted."copiedFrom" IS NULL AND hosted.description IS NOT NULL
          THEN hosted.description ELSE excluded.description END,
        specs = CASE WHEN hosted."copiedFrom" IS NULL AND hosted.specs NOT IN ('null', '[]')
          THEN hosted.specs ELSE excluded.specs END,
        "copiedFrom" = NULL`;
  });
}

export function findServer({ db }: Runtime, caller: Caller): Promise<BrandServer | null> {
  return db.brandServer.findUnique({ where: { organizationId: caller.organizationId ?? "" } });
}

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

export async function removeServer({ db }: Runtime, caller: Caller): Promise<void> {
  await db.brandServer.deleteMany({ where: { organizationId: requireContractHolder(caller) } });
}

export function findServer({ db }: Runtime, caller: Caller): Promise<BrandServer | null> {
  return db.brandServer.findUnique({ where: { organizationId: caller.organizationId ?? "" } });
}

import type { BrandServer } from "../../../generated/prisma/manufacturer/client.ts";
import type { Caller } from "../../../platform/access/caller.ts";
import { Denial } from "../../../platform/errors/denial.ts";
import type { Runtime } from "../runtime.ts";

export async function registerServer(
  { db, clock, outbound }: Runtime,
  caller: Caller,
  url: string,
): Promise<BrandServer> {
  const { organizationId, grantId } = partnerItself(caller);
  const server = { url: outbound.allowed(url), grantId, dueAt: clock(), refreshedAt: null, problem: null };
  return db.brandServer.upsert({ where: { organizationId }, create: { organizationId, ...server }, update: server });
}

export async function removeServer({ db }: Runtime, caller: Caller): Promise<void> {
  await db.brandServer.deleteMany({ where: { organizationId: partnerItself(caller).organizationId } });
}

function partnerItself({ organizationId, hops: [own, ...below] }: Caller): { organizationId: string; grantId: string } {
  if (!organizationId || !own || below.length > 0)
    throw new Denial("FORBIDDEN", "Only the partner itself says where its content comes from.");
  return { organizationId, grantId: own.grantId };
}

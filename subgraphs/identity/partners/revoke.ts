import type { GrantRevokeInput } from "../../../generated/schema/identity.ts";
import { type Caller, holds } from "../../../platform/access/caller.ts";
import { Denial } from "../../../platform/errors/denial.ts";
import { found } from "../../../platform/errors/refusal.ts";
import type { Runtime } from "../runtime.ts";
import { revoking } from "../tokens/revocations.ts";
import { remember, verifyPartnerChain } from "./grants.ts";

/** Marks one row. Its descendants end with it, because every use of a grant looks at its whole lineage. */
export async function revokeGrant(
  runtime: Runtime,
  caller: Caller,
  { grantId: id, chain }: GrantRevokeInput,
): Promise<void> {
  const unseen = chain ? await verifyPartnerChain(runtime, chain) : null;
  await revoking(runtime, async (tx, revoke) => {
    if (unseen) await remember(tx, unseen);
    const grant = found(await tx.grant.findUnique({ where: { id } }), "grant", "grantId");
    const isAbove = grant.lineage.includes(caller.hops.at(-1)?.grantId ?? "");
    if (!isAbove && !holds(caller, "PARTNERS_MANAGE")) {
      throw new Denial("FORBIDDEN", "A partner can revoke only its own grant and those delegated from it.");
    }
    await tx.grant.updateMany({ where: { id, revokedAt: null }, data: { revokedAt: runtime.clock() } });
    await revoke(id);
  });
}

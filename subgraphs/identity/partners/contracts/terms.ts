import { z } from "zod";
import { DELEGABLE_RIGHTS, type GrantClaims, grantId } from "../../../../domain/grants/grant.ts";
import type { Contract } from "../../../../generated/prisma/identity/client.ts";
import { limitsSchema } from "../../../../platform/access/limits.ts";
import { epochSeconds } from "../../../../platform/runtime/clock.ts";

export const rightsInput = z.array(z.enum(DELEGABLE_RIGHTS, `must be one of ${DELEGABLE_RIGHTS.join(", ")}`));

/** A contract's terms as grant claims. They replace the claims of the contract's link in a grant chain. */
export function termsOf({ rights, limits, endsAt }: Contract): Pick<GrantClaims, "rights" | "limits" | "exp"> {
  return { rights, limits: limitsSchema.parse(limits), exp: epochSeconds(endsAt) };
}

export function currentGrantId({ chain: grantChain }: Pick<Contract, "chain">): string {
  return grantId(grantChain.at(-1) ?? "");
}

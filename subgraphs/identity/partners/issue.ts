import { z } from "zod";
import type { Grant, Organization } from "../../../generated/prisma/identity/client.ts";
import type { GrantIssueInput, PartnerCreateInput } from "../../../generated/schema/identity.ts";
import { CHAIN } from "../../../platform/access/caller.ts";
import { refuseDuplicate } from "../../../platform/database/unique.ts";
import { found, Refusal } from "../../../platform/errors/refusal.ts";
import { DELEGABLE_RIGHTS, delegate } from "../../../platform/grants/grant.ts";
import { publicKeyText } from "../../../platform/grants/keys.ts";
import { categoryHandle, handle } from "../../../platform/input/handles.ts";
import { change, list, parseInput, text } from "../../../platform/input/parse.ts";
import { after, DAY } from "../../../platform/runtime/clock.ts";
import { named } from "../accounts/staff.ts";
import type { Runtime } from "../runtime.ts";
import { readAuthority } from "./authority.ts";
import { remember, verifyPartnerChain } from "./grants.ts";

const USUAL_LIFETIME = 365 * DAY;

const grantInput = z.object({
  publicKey: publicKeyText,
  rights: z.array(z.enum(DELEGABLE_RIGHTS, `must be one of ${DELEGABLE_RIGHTS.join(", ")}`)),
  limits: change(
    z.object({
      regions: change(list(handle, 100)),
      stores: change(list(text(60), 300)),
      brands: change(list(handle, 100)),
      categories: change(list(categoryHandle, 100)),
      data: change(z.array(z.string())),
      depth: change(z.int().min(0, "must not be negative")),
    }),
  ),
});

export async function createPartner({ db }: Runtime, input: PartnerCreateInput): Promise<Organization> {
  return db.organization
    .create({ data: parseInput(named, input) })
    .catch(refuseDuplicate("Another organisation has this name.", "name"));
}

export async function issueGrant(runtime: Runtime, input: GrantIssueInput): Promise<{ grant: Grant; chain: string[] }> {
  const terms = parseInput(grantInput, input);
  const now = runtime.clock();
  const expiresAt = input.expiresAt ?? after(now, USUAL_LIFETIME);
  if (expiresAt <= now) throw new Refusal("INVALID_INPUT", "A grant must end in the future.", "expiresAt");
  const where = { id: input.organizationId, NOT: { id: CHAIN } };
  const partner = found(await runtime.db.organization.findFirst({ where }), "partner", "organizationId");

  const { rootGrant, controllerKey } = await readAuthority(runtime);
  const chain = await delegate([rootGrant], controllerKey, {
    ...terms,
    holder: partner.name,
    organizationId: partner.id,
    expiresAt,
  });
  const verified = await verifyPartnerChain(runtime, chain);
  await remember(runtime.db, verified);
  return { grant: verified.last, chain };
}

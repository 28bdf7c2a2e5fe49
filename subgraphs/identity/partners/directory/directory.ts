import type { Organization } from "../../../../generated/prisma/identity/client.ts";
import type { PartnerInviteInput } from "../../../../generated/schema/identity.ts";
import { refuseDuplicate } from "../../../../platform/database/unique.ts";
import { parseInput } from "../../../../platform/input/parse.ts";
import { nameInput } from "../../accounts/accounts/staff.ts";
import type { Runtime } from "../../runtime.ts";

export async function invitePartner({ db }: Runtime, input: PartnerInviteInput): Promise<Organization> {
  return db.organization
    .create({ data: parseInput(nameInput, input) })
    .catch(refuseDuplicate("Another organisation has this name.", "name"));
}

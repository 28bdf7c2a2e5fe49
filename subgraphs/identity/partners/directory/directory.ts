import type { Organization } from "../../../../generated/prisma/identity/client.ts";
import type { PartnerInviteInput } from "../../../../generated/schema/identity.ts";
import { RETAILER } from "../../../../platform/access/caller.ts";
import { type Connection, type PageArguments, paginate } from "../../../../platform/database/pagination.ts";
import { refuseDuplicate } from "../../../../platform/database/unique.ts";
import { parseInput } from "../../../../platform/input/parse.ts";
import { nameInput } from "../../accounts/accounts/staff.ts";
import type { Runtime } from "../../runtime.ts";

/** Every organisation but the retailer's own, by name. */
export function listPartners({ db }: Runtime, args: PageArguments): Promise<Connection<Organization>> {
  return paginate(args, "id", (page) =>
    db.organization.findMany({ ...page, where: { id: { not: RETAILER } }, orderBy: [{ name: "asc" }, { id: "asc" }] }),
  );
}

/** Creates a partner's organisation. It has no rights until a contract is signed. */
export async function invitePartner({ db }: Runtime, input: PartnerInviteInput): Promise<Organization> {
  return db.organization
    .create({ data: parseInput(nameInput, input) })
    .catch(refuseDuplicate("Another organisation has this name.", "name"));
}

import { MAX_REGISTRATIONS, type PublicPerson, personValues } from "../../../domain/matching/public-person.ts";
import type { Person, Registration } from "../../../generated/prisma/manufacturer/client.ts";
import { type Caller, requireContractHolder } from "../../../platform/access/caller.ts";
import { type Connection, type PageArguments, paginate } from "../../../platform/database/pagination.ts";
import type { Runtime } from "../runtime.ts";

export type RegisteredPerson = Person & { registrations: Registration[] };

/**
 * The people that a supplier has released to the caller, or all of them for the supplier itself. They can only be read
 * in bulk, because a look-up of one person would tell the supplier whom the requester is dealing with.
 */
export function publicUserModel(
  { db }: Runtime,
  caller: Caller,
  { systemId, ...page }: PageArguments & { systemId?: string | null },
): Promise<Connection<RegisteredPerson>> {
  const requester = caller.kind === "SERVICE" ? (caller.organizationId ?? "") : requireContractHolder(caller);
  const organizationId = systemId ?? requester;
  return paginate(page, "id", ({ take, cursor }) =>
    db.person.findMany({
      where: {
        organizationId,
        id: { gt: cursor?.id },
        releasedTo: organizationId === requester ? undefined : { has: requester },
      },
      include: { registrations: { orderBy: [{ registeredOn: "desc" }, { gtin: "asc" }], take: MAX_REGISTRATIONS } },
      orderBy: { id: "asc" },
      take,
    }),
  );
}

export function valuesOf({ vault }: Runtime, { sealedValues, organizationId, id }: Person): PublicPerson["values"] {
  return personValues.parse(JSON.parse(vault.open(sealedValues, organizationId + id)));
}

/** Only the supplier may see whom a person has released their data to. Any other caller gets null. */
export function releasedToAsSeenBy(caller: Caller, { organizationId, releasedTo }: Person): string[] | null {
  return organizationId === caller.organizationId ? releasedTo : null;
}

import { toHandle } from "../../../../domain/names/handles.ts";
import { OrganizationById } from "../../../../generated/operations/subgraphs.ts";
import type { Brand } from "../../../../generated/prisma/store/client.ts";
import type { BrandAssignInput } from "../../../../generated/schema/store.ts";
import { RETAILER } from "../../../../platform/access/caller.ts";
import { containing } from "../../../../platform/database/containing.ts";
import { type Connection, type PageArguments, paginate } from "../../../../platform/database/pagination.ts";
import { requireFound } from "../../../../platform/errors/refusal.ts";
import { ask } from "../../../../platform/transport/ask.ts";
import type { Runtime, Transaction } from "../../runtime.ts";

export function listBrands(
  { db }: Runtime,
  { search, ...args }: PageArguments & { search?: string | null },
): Promise<Connection<Brand>> {
  const where = search ? { name: containing(search) } : {};
  return paginate(args, "handle", (page) => db.brand.findMany({ ...page, where, orderBy: { handle: "asc" } }));
}

export async function assignBrand(runtime: Runtime, input: BrandAssignInput): Promise<Brand> {
  await requirePartner(runtime, input.organizationId, "organizationId");
  return setBrandOwner(runtime.db, input);
}

/**
 * Refuses an id that belongs to no partner. A missing id passes. This calls the identity subgraph, so do not call it
 * inside a transaction.
 */
export async function requirePartner(
  { peers }: Runtime,
  id: string | null | undefined,
  ...field: (string | number)[]
): Promise<void> {
  if (id === null || id === undefined) return;
  const partner = id === RETAILER ? null : (await ask(peers.identity, OrganizationById, { id })).organization;
  requireFound(partner, "partner", ...field);
}

export async function setBrandOwner(
  db: Transaction,
  input: BrandAssignInput,
  ...field: (string | number)[]
): Promise<Brand> {
  const [brand] = await db.brand.updateManyAndReturn({
    where: { handle: toHandle(input.brand) },
    data: { organizationId: input.organizationId ?? null },
  });
  return requireFound(brand, `brand as "${input.brand}" in the catalogue`, ...field, "brand");
}

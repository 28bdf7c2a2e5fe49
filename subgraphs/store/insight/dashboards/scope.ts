import { limitsAllow } from "../../../../domain/grants/limits.ts";
import { toHandle } from "../../../../domain/names/handles.ts";
import type { Store } from "../../../../generated/prisma/store/client.ts";
import type { InsightFilter } from "../../../../generated/schema/store.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import type { Runtime } from "../../runtime.ts";

/** The stores that a filter names, within the caller's grant. */
export async function storesIn({ db }: Runtime, caller: Caller, { storeId, region }: InsightFilter): Promise<Store[]> {
  const stores = await db.store.findMany({
    where: { id: storeId ?? undefined, regions: region ? { has: toHandle(region) } : undefined },
  });
  return stores.filter((store) => limitsAllow(caller.limits, { store }));
}

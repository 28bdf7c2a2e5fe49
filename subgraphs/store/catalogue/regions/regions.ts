import { z } from "zod";
import { matchesPostcode, toHandle } from "../../../../domain/names/handles.ts";
import type { Region, Store } from "../../../../generated/prisma/store/client.ts";
import type { RegionInput } from "../../../../generated/schema/store.ts";
import { ADVISORY_LOCK } from "../../../../platform/database/locks.ts";
import { type Connection, type PageArguments, paginate } from "../../../../platform/database/pagination.ts";
import { requireFound } from "../../../../platform/errors/refusal.ts";
import { list, optionalChange, parseInput, text } from "../../../../platform/input/parse.ts";
import type { Runtime, Transaction } from "../../runtime.ts";

const regionInput = z.object({
  name: text(120),
  postcodes: optionalChange(list(text(20), 5000)),
  storeIds: optionalChange(list(text(60), 5000)),
} satisfies Record<keyof RegionInput, z.ZodType>);

export function listRegions({ db }: Runtime, args: PageArguments): Promise<Connection<Region>> {
  return paginate(args, "handle", (page) => db.region.findMany({ ...page, orderBy: { handle: "asc" } }));
}

/** Creates or replaces a region, and updates the list of regions of every store. */
export async function saveRegion({ db }: Runtime, input: RegionInput): Promise<Region> {
  const { name, postcodes = [], storeIds = [] } = parseInput(regionInput, input);
  const region = { handle: toHandle(name), name, postcodes, storeIds };
  return db.$transaction(async (tx) => {
    await lockRegions(tx);
    const stores = await tx.store.findMany();
    for (const [index, id] of storeIds.entries())
      requireFound(
        stores.find((store) => store.id === id),
        "store",
        "storeIds",
        index,
      );

    await tx.region.upsert({ where: { handle: region.handle }, create: region, update: region });
    const regions = await tx.region.findMany({ orderBy: { handle: "asc" } });
    for (const store of stores) await updateRegionsOfStore(tx, store, regions);
    return region;
  });
}

/**
 * Runs `write`, which creates or updates a store, and then updates the list of regions that the store lies in. Grant
 * limits and campaigns are checked against that list.
 */
export async function writeStoreWithRegions(tx: Transaction, write: () => Promise<Store>): Promise<Store> {
  await lockRegions(tx);
  return updateRegionsOfStore(tx, await write(), await tx.region.findMany({ orderBy: { handle: "asc" } }));
}

async function lockRegions(tx: Transaction): Promise<void> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(${ADVISORY_LOCK.regions})`;
}

async function updateRegionsOfStore(tx: Transaction, store: Store, allRegions: readonly Region[]): Promise<Store> {
  const covers = ({ storeIds, postcodes }: Region): boolean =>
    storeIds.includes(store.id) || postcodes.some((pattern) => matchesPostcode(pattern, store.postcode));
  const regions = [...new Set([store.region, ...allRegions.filter(covers).map((region) => region.handle)])];
  return regions.join() === store.regions.join()
    ? store
    : tx.store.update({ where: { id: store.id }, data: { regions } });
}

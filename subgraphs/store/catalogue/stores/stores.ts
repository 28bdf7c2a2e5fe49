import { z } from "zod";
import { storeArea, storeRow } from "../../../../domain/imports/rows.ts";
import type { Store } from "../../../../generated/prisma/store/client.ts";
import type { StoreCreateInput, StoreUpdateInput } from "../../../../generated/schema/store.ts";
import { normalizeCode, randomCode } from "../../../../platform/crypto/codes.ts";
import { type Connection, type PageArguments, paginate } from "../../../../platform/database/pagination.ts";
import { refuseDuplicate } from "../../../../platform/database/unique.ts";
import { requireFound } from "../../../../platform/errors/refusal.ts";
import { list, optionalChange, optionalText, parseInput } from "../../../../platform/input/parse.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { writeStoreWithRegions } from "../regions/regions.ts";
import { network } from "./locate.ts";

export const newEntranceCode = (): string => randomCode(8);
const NO_AREA = { latitude: null, longitude: null, radiusMeters: null };

/** An update that leaves out one of these fields keeps its stored value. */
const optionalFields = {
  greeting: optionalText(200).optional(),
  town: optionalText(120).optional(),
  area: storeArea.nullish(),
  networks: optionalChange(list(network, 50)),
};

const { name, region, postcode, timeZone } = storeRow.shape;

const newStore = storeRow.omit({ code: true }).extend(optionalFields);
// Parsing drops unknown fields, so every field of the input must be in the schema.
newStore.shape satisfies Record<keyof StoreCreateInput, z.ZodType>;

const storeChanges = z.object({
  name: optionalChange(name),
  region: optionalChange(region),
  postcode: optionalChange(postcode),
  timeZone: optionalChange(timeZone),
  ...optionalFields,
} satisfies Record<Exclude<keyof StoreUpdateInput, "storeId">, z.ZodType>);

const refuseTakenName = refuseDuplicate("Another store has this name.", "name");

export async function createStore({ db }: Runtime, input: StoreCreateInput): Promise<Store> {
  const { area, ...store } = parseInput(newStore, input);
  const data = { ...store, ...area, entranceCode: newEntranceCode(), regions: [] };
  return db.$transaction((tx) => writeStoreWithRegions(tx, () => tx.store.create({ data }).catch(refuseTakenName)));
}

export async function updateStore({ db }: Runtime, input: StoreUpdateInput): Promise<Store> {
  const { area, ...changes } = parseInput(storeChanges, input);
  const { id } = await requireStore(db, input.storeId);
  const data = { ...changes, ...(area === null ? NO_AREA : area) };
  return db.$transaction((tx) =>
    writeStoreWithRegions(tx, () => tx.store.update({ where: { id }, data }).catch(refuseTakenName)),
  );
}

export function listStores({ db }: Runtime, args: PageArguments): Promise<Connection<Store>> {
  return paginate(args, "id", (page) => db.store.findMany({ ...page, orderBy: [{ name: "asc" }, { id: "asc" }] }));
}

export function storeByEntranceCode({ db }: Runtime, code: string): Promise<Store | null> {
  return db.store.findUnique({ where: { entranceCode: normalizeCode(code) } });
}

/** Finds the store that an input's `storeId` names, and refuses the input if there is none. */
export async function requireStore(db: Transaction, id: string): Promise<Store> {
  return requireFound(await db.store.findUnique({ where: { id } }), "store", "storeId");
}

export async function storeTimeZones(db: Transaction): Promise<string[]> {
  return (await db.store.groupBy({ by: "timeZone" })).map(({ timeZone }) => timeZone);
}

/**
 * Returns a function that finds a store as an imported file names it: by code, or else by name or id, ignoring case.
 */
export async function storeFinder(db: Transaction): Promise<(name: string) => Store | undefined> {
  const stores = await db.store.findMany();
  // A later entry replaces an earlier one, so a code wins over a name, and a name over an id.
  const index = new Map(
    (["id", "name", "code"] as const).flatMap((key) =>
      stores.map((store) => [store[key]?.toLowerCase(), store] as const),
    ),
  );
  return (name) => index.get(name.toLowerCase());
}

import { z } from "zod";
import type { Store } from "../../../generated/prisma/store/client.ts";
import type { StoreCreateInput, StoreUpdateInput } from "../../../generated/schema/store.ts";
import { randomCode } from "../../../platform/crypto/codes.ts";
import { refuseDuplicate } from "../../../platform/database/unique.ts";
import { found } from "../../../platform/errors/refusal.ts";
import { handle } from "../../../platform/input/handles.ts";
import { change, list, optionalText, parseInput, text } from "../../../platform/input/parse.ts";
import { currencyCode } from "../../../platform/money/input.ts";
import { placingStore } from "../regions/regions.ts";
import type { Runtime, Transaction } from "../runtime.ts";
import { coordinates, network } from "./locate.ts";

const timeZone = text(60).refine(isTimeZone, "must be an IANA time zone, such as Europe/London");

const ENTRANCE_CODE_LENGTH = 8;
const NO_AREA = { latitude: null, longitude: null, radiusMeters: null };

const radiusMeters = z.int().min(10, "must be from 10 to 5000").max(5000, "must be from 10 to 5000");

/** Left out, these stay as they are. */
const surroundings = {
  greeting: optionalText(200).optional(),
  area: coordinates.extend({ radiusMeters }).nullish(),
  networks: change(list(network, 50)),
};

const [name, postcode] = [text(120), text(20)];
const newStore = z.object({ name, region: handle, postcode, timeZone, currency: currencyCode, ...surroundings });
const storeChanges = z.object({
  name: change(name),
  region: change(handle),
  postcode: change(postcode),
  timeZone: change(timeZone),
  ...surroundings,
});

const nameTaken = refuseDuplicate("Another store has this name.", "name");

export async function createStore({ db }: Runtime, input: StoreCreateInput): Promise<Store> {
  const { area, ...store } = parseInput(newStore, input);
  const data = { ...store, ...area, entranceCode: randomCode(ENTRANCE_CODE_LENGTH), regions: [] };
  return db.$transaction((tx) => placingStore(tx, () => tx.store.create({ data }).catch(nameTaken)));
}

export async function updateStore({ db }: Runtime, input: StoreUpdateInput): Promise<Store> {
  const { area, ...changes } = parseInput(storeChanges, input);
  const { id } = await storeById(db, input.storeId);
  const data = { ...changes, ...(area === null ? NO_AREA : area) };
  return db.$transaction((tx) => placingStore(tx, () => tx.store.update({ where: { id }, data }).catch(nameTaken)));
}

/** The store that an input's `storeId` names. */
export async function storeById(db: Transaction, id: string): Promise<Store> {
  return found(await db.store.findUnique({ where: { id } }), "store", "storeId");
}

export async function timeZonesOf(db: Transaction): Promise<string[]> {
  return (await db.store.groupBy({ by: "timeZone" })).map(({ timeZone }) => timeZone);
}

function isTimeZone(name: string): boolean {
  try {
    // Newer engines also take a bare offset, which knows nothing of daylight saving.
    return /^[A-Z]/.test(new Intl.DateTimeFormat("en", { timeZone: name }).resolvedOptions().timeZone);
  } catch {
    return false;
  }
}

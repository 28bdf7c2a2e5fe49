import { z } from "zod";
import type { Store } from "../../../generated/prisma/store/client.ts";
import type { StoreCreateInput, StoreUpdateInput } from "../../../generated/schema/store.ts";
import { refuseDuplicate } from "../../../platform/database/unique.ts";
import { found } from "../../../platform/errors/refusal.ts";
import { handle } from "../../../platform/input/handles.ts";
import { change, parseInput, text } from "../../../platform/input/parse.ts";
import { currencyCode } from "../../../platform/money/input.ts";
import type { Runtime, Transaction } from "../runtime.ts";

const timeZone = text(60).refine(isTimeZone, "must be an IANA time zone, such as Europe/London");

const newStore = z.object({ name: text(120), region: handle, postcode: text(20), timeZone, currency: currencyCode });

const storeChanges = z.object({
  name: change(newStore.shape.name),
  region: change(handle),
  postcode: change(newStore.shape.postcode),
  timeZone: change(timeZone),
});

const nameTaken = refuseDuplicate("Another store has this name.", "name");

export async function createStore({ db }: Runtime, input: StoreCreateInput): Promise<Store> {
  return db.store.create({ data: parseInput(newStore, input) }).catch(nameTaken);
}

export async function updateStore({ db }: Runtime, input: StoreUpdateInput): Promise<Store> {
  const data = parseInput(storeChanges, input);
  const { id } = await storeById(db, input.storeId);
  return db.store.update({ where: { id }, data }).catch(nameTaken);
}

/** The store that an input's `storeId` names. */
export async function storeById(db: Transaction, id: string): Promise<Store> {
  return found(await db.store.findUnique({ where: { id } }), "store", "storeId");
}

function isTimeZone(name: string): boolean {
  try {
    // Newer engines also take a bare offset, which knows nothing of daylight saving.
    return /^[A-Z]/.test(new Intl.DateTimeFormat("en", { timeZone: name }).resolvedOptions().timeZone);
  } catch {
    return false;
  }
}

// Copies each supplier's records (its "public user model") on a schedule. Looking up a shopper when they arrive would
// tell the supplier who is in the store.

import type { PublicPerson } from "../../../domain/matching/public-person.ts";
import { OwnedProducts } from "../../../generated/operations/subgraphs.ts";
import type { IdentificationSystem } from "../../../generated/prisma/privacy/client.ts";
import { hasRight } from "../../../platform/access/caller.ts";
import { after, DAY, HOUR, MINUTE } from "../../../platform/runtime/clock.ts";
import { ask } from "../../../platform/transport/ask.ts";
import { grantHolder } from "../../../platform/transport/grant-holder.ts";
import { CallFailed } from "../../../platform/transport/outbound.ts";
import type { Runtime } from "../runtime.ts";
import { type CopiedPerson, removeRecords, saveRecords } from "./records.ts";
import { peopleOf } from "./suppliers.ts";

/** While one replica copies a supplier's records, no other starts to for this long. */
const RESERVED_FOR = HOUR;
const MAX_RECORDS = 2_000_000;
/** If a supplier has not answered for this long, the copy is deleted, because people may have withdrawn consent. */
const STALE_AFTER = 7 * DAY;

export function reserveDueSystems({ db, clock }: Runtime): Promise<IdentificationSystem[]> {
  const now = clock();
  return db.identificationSystem.updateManyAndReturn({
    where: { dueAt: { lte: now } },
    data: { dueAt: after(now, RESERVED_FOR) },
  });
}

export async function copyModel(runtime: Runtime, system: IdentificationSystem, signal: AbortSignal): Promise<void> {
  const { db, clock, peers, settings } = runtime;
  const { id, dueAt, copiedAt } = system;
  const keepOnly = (ids: string[]): Promise<void> =>
    db.$transaction((tx) => removeRecords(tx, id, ids, clock()), { timeout: 10 * MINUTE });
  // Stores the result, and schedules the next copy. If `dueAt` has changed meanwhile, the system is already due again,
  // and nothing is stored.
  const finishAttempt = (
    data: Partial<IdentificationSystem>,
    wait = settings.userModelRefreshMinutes * MINUTE,
  ): Promise<unknown> =>
    db.identificationSystem.updateMany({ where: { id, dueAt }, data: { ...data, dueAt: after(clock(), wait) } });

  try {
    const holder = await grantHolder(peers.identity, system.grantId);
    if (!holder || !hasRight(holder, "USER_MODELS_SHARE")) {
      await keepOnly([]);
      await finishAttempt({ records: 0, problem: "The contract does not allow sharing a user model now" });
      return;
    }
    const ids = new Set<string>();
    let peopleRead = 0;
    for await (const people of peopleOf(runtime, system, signal)) {
      signal.throwIfAborted();
      // A page without valid people counts as one, so that endless pages also reach the limit.
      peopleRead += people.length || 1;
      if (peopleRead > MAX_RECORDS) throw new CallFailed(`More than ${MAX_RECORDS} people`);
      await saveRecords(runtime, id, await asCopied(runtime, system, people));
      for (const person of people) ids.add(person.id);
    }
    await keepOnly([...ids]);
    await finishAttempt({ records: ids.size, copiedAt: clock(), problem: null });
  } catch (error) {
    if (!(error instanceof CallFailed)) {
      await finishAttempt({}, signal.aborted ? 0 : MINUTE);
      if (signal.aborted) return;
      throw error;
    }
    const isStale = !copiedAt || after(copiedAt, STALE_AFTER) < clock();
    if (isStale) await keepOnly([]);
    await finishAttempt({ problem: error.message, ...(isStale && { records: 0 }) });
  }
}

/**
 * Keeps only the properties that the supplier has listed, and the registrations of its own products in the catalogue.
 */
async function asCopied(
  { peers }: Runtime,
  { id, properties }: IdentificationSystem,
  people: readonly PublicPerson[],
): Promise<CopiedPerson[]> {
  const padded = (gtin: string): string => gtin.padStart(14, "0");
  const gtins = [...new Set(people.flatMap(({ registrations }) => registrations.map(({ gtin }) => padded(gtin))))];
  const { ownedProducts } = await ask(peers.store, OwnedProducts, { organizationId: id, gtins });
  const brands = new Map(ownedProducts.map(({ gtin, brand }) => [gtin, brand?.name ?? ""]));
  return people.map((person) => ({
    ...person,
    values: Object.fromEntries(
      Object.entries(person.values).filter(([name, value]) => value && properties.includes(name)),
    ),
    registrations: person.registrations.flatMap(({ gtin, ...dates }) => {
      const brand = brands.get(padded(gtin));
      return brand === undefined ? [] : [{ gtin: padded(gtin), brand, ...dates }];
    }),
  }));
}

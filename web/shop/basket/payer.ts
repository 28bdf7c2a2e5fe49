import type { Payer } from "../../../domain/payments/envelope.ts";

const TABLE = "payers";

/**
 * Each shopper's bank account and signing key on this phone. They are in IndexedDB, because it can store a key that
 * scripts cannot export.
 */
export const payers = {
  get: async (shopperId: string): Promise<Payer | null> =>
    (await inTable<Payer | undefined>((table) => table.get(shopperId))) ?? null,
  put: (shopperId: string, payer: Payer): Promise<unknown> => inTable((table) => table.put(payer, shopperId)),
  remove: (shopperId: string): Promise<unknown> => inTable((table) => table.delete(shopperId)),
};

async function inTable<Result>(makeRequest: (table: IDBObjectStore) => IDBRequest<Result>): Promise<Result> {
  const opening = indexedDB.open("aislewise");
  opening.onupgradeneeded = () => opening.result.createObjectStore(TABLE);
  const database = await resultOf(opening);
  return resultOf(makeRequest(database.transaction(TABLE, "readwrite").objectStore(TABLE))).finally(() =>
    database.close(),
  );
}

function resultOf<Result>(request: IDBRequest<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

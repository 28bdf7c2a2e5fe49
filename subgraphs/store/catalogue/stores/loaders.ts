import type { Store } from "../../../../generated/prisma/store/client.ts";
import { byKey, required, sharedLoader } from "../../../../platform/subgraph/loaders.ts";
import type { Loader, Runtime } from "../../runtime.ts";

export const loadStore: Loader<Store | null> = sharedLoader(({ sql }) =>
  byKey(
    (store) => store.id,
    (ids) => sql.$queryRaw<Store[]>`SELECT * FROM "Store" WHERE id = ANY(${ids})`,
  ),
);

/** Loads the store that a row belongs to. */
export function loadStoreOf(runtime: Runtime, row: { storeId: string }): Promise<Store> {
  return required(loadStore(runtime, row.storeId));
}

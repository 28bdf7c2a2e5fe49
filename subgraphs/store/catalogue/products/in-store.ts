import { byKey } from "../../../../platform/subgraph/loaders.ts";

/** One product in one store. */
export interface ProductInStore {
  gtin: string;
  storeId: string;
}

const keyOf = ({ gtin, storeId }: ProductInStore): string => `${gtin}/${storeId}`;

/** Like `byKey`, for rows whose key is a product and a store. `find` gets the keys as two lists of equal length. */
export function byProductInStore<Row extends ProductInStore>(
  find: (gtins: string[], storeIds: string[]) => PromiseLike<Row[]>,
): (product: ProductInStore) => Promise<Row | null> {
  const load = byKey<Row>(keyOf, (keys) =>
    find(
      keys.map((key) => key.slice(0, key.indexOf("/"))),
      keys.map((key) => key.slice(key.indexOf("/") + 1)),
    ),
  );
  return (product) => load(keyOf(product));
}

export const SUBGRAPH_NAMES = ["store", "manufacturer", "identity", "privacy"] as const;

export type SubgraphName = (typeof SUBGRAPH_NAMES)[number];

export function perSubgraph<T>(make: (name: SubgraphName) => T): Record<SubgraphName, T> {
  return {
    store: make("store"),
    manufacturer: make("manufacturer"),
    identity: make("identity"),
    privacy: make("privacy"),
  };
}

/** Like `perSubgraph`, but awaits each result before it starts on the next subgraph. */
export async function perSubgraphInSequence<T>(
  make: (name: SubgraphName) => Promise<T>,
): Promise<Record<SubgraphName, T>> {
  const results = new Map<SubgraphName, T>();
  for (const name of SUBGRAPH_NAMES) results.set(name, await make(name));
  return perSubgraph((name) => results.get(name) as T);
}

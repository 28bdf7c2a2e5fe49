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

// Where an outside subgraph meets the rest of the API. It shares nothing else, not even with another outside subgraph.
// So each one can be added or removed without breaking the others.

interface Entity {
  /** The fields that an outside subgraph may choose its key from. */
  keys: readonly string[];
  /**
   * Set if the entity is a person. Inside the API its key is a sealed ticket. The gateway swaps that for the subgraph's
   * key after the privacy gate has decided.
   */
  isPersonal?: true;
}

const PERSON: Entity = { keys: ["id", "customerNumber"], isPersonal: true };

/** The entities that the retailer's own subgraphs may add fields to. A partner's may add only to `Product`. */
export const ENTITIES: ReadonlyMap<string, Entity> = new Map([
  ["Product", { keys: ["gtin"] }],
  ["Store", { keys: ["id"] }],
  ["Organization", { keys: ["id"] }],
  ["Shopper", PERSON],
  ["Briefing", PERSON],
]);

export const ROOT_TYPES: readonly string[] = ["Query", "Mutation"];

export const SHARED_SCALARS: readonly string[] = ["DateTime", "MinorUnits"];

export const isPersonal = (typeName: string): boolean => ENTITIES.get(typeName)?.isPersonal ?? false;

/** Whether the type belongs to the API, and an outside subgraph only adds fields to it. */
export const isExtended = (typeName: string): boolean => ROOT_TYPES.includes(typeName) || ENTITIES.has(typeName);

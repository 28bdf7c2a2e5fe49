export const SMALLEST_GROUP = 10;
/** The key under which small groups are shown together. */
export const OTHERS = "*";

/**
 * The key to show each group under. Those of fewer than ten shoppers are pooled. A pool that is itself too small would be
 * given away by subtracting the rest from the total, so the next smallest groups join it until it is not.
 */
export function poolSmallGroups(groups: ReadonlyMap<string, ReadonlySet<string>>): Map<string, string> {
  const pool = new Set<string>();
  const keys = new Map<string, string>();
  const sizeOf = ([key, shoppers]: [string, ReadonlySet<string>]): number => (key === OTHERS ? 0 : shoppers.size);
  for (const group of [...groups].sort((a, b) => sizeOf(a) - sizeOf(b) || a[0].localeCompare(b[0]))) {
    const [key, shoppers] = group;
    const isPooled = sizeOf(group) < SMALLEST_GROUP || (pool.size > 0 && pool.size < SMALLEST_GROUP);
    if (isPooled) for (const shopper of shoppers) pool.add(shopper);
    keys.set(key, isPooled ? OTHERS : key);
  }
  return keys;
}

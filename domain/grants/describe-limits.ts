import { DataCategory, type Limits as LimitsView } from "../../generated/schema/types.ts";
import { limitsSchema } from "../../platform/access/limits.ts";

/** Converts stored or signed limits to the GraphQL type. Unknown data categories allow nothing, and are left out. */
export function describeLimits(stored: unknown): LimitsView {
  const { data, ...limits } = limitsSchema.parse(stored);
  return { ...limits, data: data && Object.values(DataCategory).filter((category) => data.includes(category)) };
}

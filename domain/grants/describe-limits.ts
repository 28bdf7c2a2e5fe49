import { DataCategory, type Limits as LimitsView } from "../../generated/schema/types.ts";
import { limitsSchema } from "../../platform/access/limits.ts";

/** Stored or signed limits in the API's terms. A name that is no data category allows nothing, and is left out. */
export function describeLimits(stored: unknown): LimitsView {
  const { data, ...limits } = limitsSchema.parse(stored);
  return { ...limits, data: data && Object.values(DataCategory).filter((category) => data.includes(category)) };
}

import type { AccessContext } from "../../../platform/access/enforce.ts";
import type { RequestScope } from "../context.ts";
import { requireAttributeId } from "../vocabulary/loaders.ts";
import { DataSubject } from "./data-subject.ts";
import { gateOf } from "./loaders.ts";

/** Implements `@needToKnow`. Each attribute, such as an age range, is decided separately under the retailer's id. */
export function needToKnow(request: RequestScope): NonNullable<AccessContext["gate"]> {
  return async (source, category, { id = "" }) => {
    const data = category === "ATTRIBUTES" ? await requireAttributeId(request, id) : category;
    return source instanceof DataSubject && (await gateOf(request).ask(source, data)).allow;
  };
}

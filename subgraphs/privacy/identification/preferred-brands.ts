import type { RequestScope } from "../context.ts";
import type { DataSubject } from "../gate/data-subject.ts";
import { loadPurchases } from "../gate/loaders.ts";
import { registrationsOf } from "./links.ts";

const MAX_BRANDS = 3;

/** The brands for a briefing: first those that the shopper buys, then those of their registered products. */
export async function preferredBrandsOf(request: RequestScope, subject: DataSubject): Promise<string[]> {
  const registered = (await registrationsOf(request.runtime, subject.shopperId)).map(({ brand }) => brand);
  const purchased = (await loadPurchases(request, subject)).brands;
  return [...new Set([...purchased, ...registered])].slice(0, MAX_BRANDS);
}

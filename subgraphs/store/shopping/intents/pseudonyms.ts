import { limitsAllow, mayActOnProduct } from "../../../../domain/grants/limits.ts";
import type { Intent, Store } from "../../../../generated/prisma/store/client.ts";
import { type Caller, RETAILER } from "../../../../platform/access/caller.ts";
import { Denial } from "../../../../platform/errors/denial.ts";
import { required } from "../../../../platform/subgraph/loaders.ts";
import { loadShelfItem } from "../../catalogue/products/loaders.ts";
import type { ShelfItem } from "../../catalogue/products/shelf.ts";
import { loadStoreOf } from "../../catalogue/stores/loaders.ts";
import { countPartnerRequest } from "../../promotions/partner-limits/rate.ts";
import type { Runtime } from "../../runtime.ts";
import { retentionCutoff } from "../visits/retention.ts";
import type { BeforeOffer } from "./reads.ts";
import { readBeforeOffer } from "./reads.ts";

export interface IntentInVisit extends Pick<Intent, "id" | "at" | "expiresAt"> {
  visit: BeforeOffer;
  store: Store;
  product: ShelfItem;
}

/**
 * A pseudonym is the intent's id, encrypted for one grant holder. So it differs for every intent and recipient, stays
 * the same on redelivery, means nothing to anyone else, and needs no stored row.
 */
export function pseudonymFor({ pseudonyms }: Runtime, caller: Caller, intentId: string): string {
  return pseudonyms.seal(intentId, caller.id);
}

/**
 * Finds the intent for one of the caller's own pseudonyms, even an expired one. It checks the caller's grants again,
 * because they may have been narrowed since the scan. With `idempotency`, the same read also looks up that key.
 */
export async function resolvePseudonym(
  runtime: Runtime,
  caller: Caller,
  pseudonym: string,
  idempotency?: { scope: string; keyOf(intentId: string): string },
): Promise<IntentInVisit | null> {
  const { pseudonyms } = runtime;
  const id = pseudonyms.open(pseudonym, caller.id);
  const visit =
    id &&
    (await readBeforeOffer(runtime, {
      intentId: id,
      issuerId: caller.organizationId ?? RETAILER,
      scope: idempotency?.scope,
      key: idempotency?.keyOf(id),
    }));
  if (!id || !visit || visit.at < retentionCutoff(runtime)) return null;
  const [store, product] = await Promise.all([loadStoreOf(runtime, visit), required(loadShelfItem(runtime, visit))]);
  if (!limitsAllow(caller.limits, { store }) || !mayActOnProduct(caller, product)) {
    throw new Denial("FORBIDDEN", "This intent's product or store is outside your grant.");
  }
  return { id, at: visit.at, expiresAt: visit.expiresAt, visit, store, product };
}

/**
 * A ticket with which the caller can ask the privacy gate about an intent's shopper. Null once the pseudonym has
 * expired.
 */
export function profileTicket(
  { tickets, clock }: Runtime,
  caller: Caller,
  { shopperId, intentId, expiresAt }: { shopperId: string; intentId: string; expiresAt: Date },
): { ticket: string } | null {
  return expiresAt > clock() ? tickets.issue(caller, { shopperId, intentId, purpose: "OFFERS" }) : null;
}

export async function profileTicketForPseudonym(
  runtime: Runtime,
  caller: Caller,
  pseudonym: string,
): Promise<{ ticket: string } | null> {
  await countPartnerRequest(runtime, caller);
  const intent = await resolvePseudonym(runtime, caller, pseudonym);
  if (!intent) return null;
  const { id: intentId, visit, expiresAt } = intent;
  return profileTicket(runtime, caller, { shopperId: visit.shopperId, intentId, expiresAt });
}

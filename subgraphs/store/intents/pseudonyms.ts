import type { Intent, Store, Visit } from "../../../generated/prisma/store/client.ts";
import { type Caller, reachesProduct } from "../../../platform/access/caller.ts";
import { allow } from "../../../platform/access/limits.ts";
import { Denial } from "../../../platform/errors/denial.ts";
import { type ShelfItem, shelfItems } from "../catalogue/shelf.ts";
import type { Runtime } from "../runtime.ts";

export type IntentInVisit = Intent & { visit: Visit & { store: Store }; product: ShelfItem };

/**
 * A pseudonym is the intent's id, sealed for one holder. So it is new for every intent and recipient, the same on
 * redelivery, and noise to anyone else, without a row to write.
 */
export function pseudonymFor({ pseudonyms }: Runtime, caller: Caller, intentId: string): string {
  return pseudonyms.seal(intentId, caller.id);
}

/** The intent behind one of the caller's own pseudonyms, expired or not. The caller's rights may have shrunk since. */
export async function intentBehind(runtime: Runtime, caller: Caller, pseudonym: string): Promise<IntentInVisit | null> {
  const id = runtime.pseudonyms.open(pseudonym, caller.id);
  if (id === null) return null;
  const intent = await runtime.db.intent.findUnique({
    where: { id },
    include: { visit: { include: { store: true } } },
  });
  const [product] = intent ? await shelfItems(runtime.db, intent.visit.store, [intent.gtin]) : [];
  if (!intent || !product) return null;

  if (!allow(caller.limits, { store: intent.visit.store }) || !reachesProduct(caller, product)) {
    throw new Denial("FORBIDDEN", "This intent's product or store is outside your grant.");
  }
  return { ...intent, product };
}

/** The key to what the caller may know of an intent's shopper. There is none once the pseudonym has expired. */
export function profileTicket(
  { tickets, clock }: Runtime,
  caller: Caller,
  { shopperId, intentId, expiresAt }: { shopperId: string; intentId: string; expiresAt: Date },
): { ticket: string } | null {
  return expiresAt > clock() ? tickets.issue(caller, { shopperId, intentId, purpose: "OFFERS" }) : null;
}

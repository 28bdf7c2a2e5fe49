import type { Offer, Prisma } from "../../../../generated/prisma/store/client.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { type Connection, type PageArguments, paginate } from "../../../../platform/database/pagination.ts";
import { after, DAY } from "../../../../platform/runtime/clock.ts";
import type { Runtime } from "../../runtime.ts";
import { retentionCutoff } from "../visits/retention.ts";
import { loadOffer } from "./loaders.ts";
import { mayRead } from "./visibility.ts";

const RECALL_SHOWN_FOR = 7 * DAY;

/** Returns null both when there is no such offer and when the caller may not read it. */
export async function findOffer(runtime: Runtime, caller: Caller, id: string): Promise<Offer | null> {
  const offer = await loadOffer(runtime, id);
  return offer && mayRead(offer, caller, retentionCutoff(runtime)) ? offer : null;
}

export function listSavedOffers(runtime: Runtime, shopper: Caller, args: PageArguments): Promise<Connection<Offer>> {
  const where: Prisma.OfferWhereInput = {
    shopperId: shopper.id,
    state: "ACCEPTED",
    expiresAt: { gt: runtime.clock() },
  };
  return listByExpiry(runtime, where, "asc", args);
}

/** The offers that the shopper had saved, and that were recently recalled. Only a saved offer has a code. */
export function listRecalledOffers(runtime: Runtime, shopper: Caller, args: PageArguments): Promise<Connection<Offer>> {
  const where: Prisma.OfferWhereInput = {
    shopperId: shopper.id,
    state: { in: ["ACCEPTED", "EXPIRED"] },
    code: { not: null },
    recallReason: { not: null },
    expiresAt: { gt: after(runtime.clock(), -RECALL_SHOWN_FOR) },
  };
  return listByExpiry(runtime, where, "desc", args);
}

function listByExpiry(
  { db }: Runtime,
  where: Prisma.OfferWhereInput,
  order: Prisma.SortOrder,
  args: PageArguments,
): Promise<Connection<Offer>> {
  return paginate(args, "id", (page) =>
    db.offer.findMany({ ...page, where, orderBy: [{ expiresAt: order }, { id: order }] }),
  );
}

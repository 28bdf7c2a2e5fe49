import type { AdviceRequest } from "../../../../generated/prisma/store/client.ts";
import type { PurchaseFacts } from "../../../../generated/schema/store.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { Denial } from "../../../../platform/errors/denial.ts";
import type { Runtime } from "../../runtime.ts";

export type Briefing = Pick<AdviceRequest, "gtin" | "storeId"> & { ticket: string };

/**
 * The store only confirms that this staff member is serving this shopper, by issuing a ticket. The privacy gate decides
 * what the briefing may say about the shopper.
 */
export async function openBriefing({ db, tickets }: Runtime, staff: Caller, id: string): Promise<Briefing> {
  const request = await db.adviceRequest.findFirst({
    where: { id, adviserId: staff.id, state: { in: ["ACCEPTED", "ARRIVED"] } },
  });
  if (!request) throw new Denial("FORBIDDEN", "A briefing is for whoever has accepted the request, until it ends.");
  const { shopperId, gtin, storeId } = request;
  return { gtin, storeId, ...tickets.issue(staff, { shopperId, purpose: "ADVICE", gtin }) };
}

/**
 * The shopper's latest purchases that are related to a product, and the brands that they buy most. A purchase is
 * related if it has the same top-level category, as a games console and a television do.
 */
export async function purchaseFacts({ db }: Runtime, shopperId: string, gtin: string): Promise<PurchaseFacts> {
  const related = await db.$queryRaw<PurchaseFacts["related"]>`
    SELECT gtin, max(at) AS at
    FROM "Purchase" JOIN "Product" USING (gtin)
    WHERE "shopperId" = ${shopperId} AND quantity > 0
      AND split_part("categoryHandle", '/', 1)
        = (SELECT split_part("categoryHandle", '/', 1) FROM "Product" WHERE gtin = ${gtin})
    GROUP BY gtin ORDER BY at DESC, gtin LIMIT 5`;
  const brands = await db.$queryRaw<{ name: string }[]>`
    SELECT brand.name
    FROM "Purchase" JOIN "Product" USING (gtin)
      JOIN "Brand" AS brand ON handle = "brandHandle"
    WHERE "shopperId" = ${shopperId} AND quantity > 0
    GROUP BY handle ORDER BY count(*) DESC, max(at) DESC, handle LIMIT 3`;
  return { related, brands: brands.map((brand) => brand.name) };
}

import { v7 as uuid } from "uuid";
import type { Reading } from "../../../../domain/barcodes/scan.ts";
import type { Offer } from "../../../../generated/prisma/store/client.ts";
import type { ProductScanInput } from "../../../../generated/schema/store.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { bucketAfterOneUse, rateKey } from "../../../../platform/database/rate-limit.ts";
import { Refusal, requireFound } from "../../../../platform/errors/refusal.ts";
import { after, MINUTE } from "../../../../platform/runtime/clock.ts";
import type { ProductModel } from "../../catalogue/models.ts";
import { loadShelfItem } from "../../catalogue/products/loaders.ts";
import { pickReading, readingsOf } from "../../catalogue/products/scans.ts";
import { loadStoreOf } from "../../catalogue/stores/loaders.ts";
import { scanContextOf } from "../../promotions/campaigns/conditions.ts";
import type { Runtime } from "../../runtime.ts";
import { retailerCampaignOffers } from "../offers/from-campaigns.ts";
import { changeVisit, retryOnConflict } from "../visits/change.ts";
import { nextTimeOut, requireOpen } from "../visits/open-visit.ts";
import { intentEvents } from "./channel.ts";
import { readBeforeScan } from "./reads.ts";

export interface ScanResult {
  product: ProductModel;
  offers: Offer[];
}

/**
 * Records a scan. The intent, its events and the retailer's own offers are committed together. Scanning the same
 * product again in a visit adds none of them, and returns the earlier offers.
 */
export async function scanProduct(runtime: Runtime, shopper: Caller, input: ProductScanInput): Promise<ScanResult> {
  const [readings = []] = await readingsOf(runtime.db, [input.barcode], "barcode");
  const result = await retryOnConflict(() => attemptScan(runtime, shopper.id, input.visitId, readings));
  void runtime.events.announce();
  return result;
}

/** Returns null if the scan was not written because the visit had changed or was locked. */
async function attemptScan(
  runtime: Runtime,
  shopperId: string,
  visitId: string,
  readings: Reading[],
): Promise<ScanResult | null> {
  const { db, settings } = runtime;
  // Scans are limited here, because a brand sees only pseudonyms and cannot tell one shopper from many.
  const scanRate = { what: "scans", count: settings.scansPerMinute, minutes: 1 };
  const gtins = readings.map(({ gtin }) => gtin);
  const storedVisit = await readBeforeScan(runtime, { visitId, gtins, rateKey: rateKey(scanRate, shopperId) });
  const now = runtime.clock();
  const visit = requireFound(storedVisit?.shopperId === shopperId ? storedVisit : null, "visit", "visitId");
  const baseChange = {
    visit,
    at: now,
    rate: bucketAfterOneUse(visit.rateFullAt, scanRate, shopperId, now),
    timesOutAt: nextTimeOut(now, settings),
  };
  requireOpen(visit, now);

  const { storeId } = visit;
  const [store, ...items] = await Promise.all([
    loadStoreOf(runtime, visit),
    ...gtins.map((gtin) => loadShelfItem(runtime, { gtin, storeId })),
  ]);
  const item = pickReading(readings, items, "barcode")?.item;
  if (!item) throw new Refusal("NOT_FOUND", "The barcode is sound, but we do not sell this product.", "barcode");
  const { gtin, ownerId, brandHandle, categoryHandle } = item;
  // In a product, `priceMinor` is the list price. In a shelf item, it is the store's price.
  const product = { ...item, priceMinor: item.listMinor, storeId };

  if (visit.scanned.includes(gtin)) {
    const offers = await db.offer.findMany({
      where: { visitId, gtin, delivered: true, proofId: null },
      orderBy: { id: "asc" },
    });
    const written = await changeVisit(runtime, { ...baseChange, offers: [] });
    return written ? { product, offers } : null;
  }
  const intent = {
    id: uuid(),
    visitId,
    gtin,
    at: now,
    expiresAt: after(now, settings.pseudonymMinutes * MINUTE),
    bought: false,
  };
  const offers = await retailerCampaignOffers(runtime, db, visit, scanContextOf(store, item, now), intent);
  const events = intentEvents({
    intentId: intent.id,
    shopperId,
    at: now,
    expiresAt: intent.expiresAt,
    store: { id: storeId, regions: store.regions, postcode: store.postcode },
    product: { gtin, ownerId, brandHandle, categoryHandle },
  });
  const written = await changeVisit(runtime, { ...baseChange, intent, events, offers });
  return written ? { product, offers: offers.filter(({ delivered }) => delivered) } : null;
}

import type { Offer } from "../../../generated/prisma/store/client.ts";
import type { ProductScanInput } from "../../../generated/schema/store.ts";
import type { Caller } from "../../../platform/access/caller.ts";
import { spend } from "../../../platform/database/rate-limit.ts";
import { Refusal } from "../../../platform/errors/refusal.ts";
import { after, MINUTE } from "../../../platform/runtime/clock.ts";
import { answerWithCampaigns } from "../campaigns/answer.ts";
import { settingOf } from "../campaigns/objections.ts";
import { known, readingsOf } from "../catalogue/scans.ts";
import { shelfItems } from "../catalogue/shelf.ts";
import type { Runtime } from "../runtime.ts";
import { keepVisiting } from "../visits/open-visit.ts";
import { appendIntent } from "./channel.ts";

export interface ScanResult {
  product: { gtin: string; storeId: string };
  offers: Offer[];
}

/** The intent, its event and the chain's own offers commit together. A repeated scan adds none of them. */
export async function scanProduct(runtime: Runtime, shopper: Caller, input: ProductScanInput): Promise<ScanResult> {
  const { db, events, settings } = runtime;
  const now = runtime.clock();
  const [readings = []] = await readingsOf(db, [input.barcode], "barcode");

  const result = await db.$transaction(async (tx) => {
    // A brand sees only pseudonyms, so it could not tell one shopper's flood from a crowd.
    await spend(tx, { what: "scans", count: settings.scansPerMinute, minutes: 1 }, shopper.id, now);
    const visit = await keepVisiting(tx, { id: input.visitId, shopperId: shopper.id }, now, settings);
    const { storeId } = visit;

    const store = await tx.store.findUniqueOrThrow({ where: { id: storeId } });
    const product = known(
      readings,
      await shelfItems(
        tx,
        store,
        readings.map(({ gtin }) => gtin),
      ),
      "barcode",
    )?.item;
    if (!product) throw new Refusal("NOT_FOUND", "The barcode is sound, but we do not sell this product.", "barcode");

    const { gtin } = product;
    const expiresAt = after(now, settings.pseudonymMinutes * MINUTE);
    const [intent] = await tx.intent.createManyAndReturn({
      data: { visitId: visit.id, gtin, at: now, expiresAt },
      skipDuplicates: true,
    });
    if (!intent) {
      const offers = await tx.offer.findMany({
        where: { visitId: visit.id, gtin, delivered: true, proofId: null },
        orderBy: { id: "asc" },
      });
      return { product: { gtin, storeId }, offers };
    }

    const { ownerId, brandHandle, categoryHandle } = product;
    await appendIntent(tx, {
      intentId: intent.id,
      shopperId: shopper.id,
      at: now,
      expiresAt,
      store: { id: storeId, regions: store.regions, postcode: store.postcode },
      product: { gtin, ownerId, brandHandle, categoryHandle },
    });
    return {
      product: { gtin, storeId },
      offers: await answerWithCampaigns(runtime, tx, visit, settingOf(store, product, now), intent),
    };
  });
  void events.announce();
  return result;
}

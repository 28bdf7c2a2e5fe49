import { z } from "zod";
import { parseGtin } from "../../../../domain/barcodes/gtin.ts";
import { HISTORY_DAYS, unmetShopperConditions } from "../../../../domain/campaigns/shopper-conditions.ts";
import { segmentName } from "../../../../domain/names/handles.ts";
import type { CampaignInput, CampaignPreview, SampleScanInput } from "../../../../generated/schema/store.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { Refusal, requireFound } from "../../../../platform/errors/refusal.ts";
import { list, parseInput, wholeNumber } from "../../../../platform/input/parse.ts";
import { shelfItems } from "../../catalogue/products/shelf.ts";
import { requireStore } from "../../catalogue/stores/stores.ts";
import type { Runtime } from "../../runtime.ts";
import { parseAndCheckRule } from "../campaigns/campaigns.ts";
import { scanContextOf, unmetConditions, withoutStockCondition } from "../campaigns/conditions.ts";
import { draftOffer } from "../offer-terms/draft.ts";
import { grantViolations } from "../offer-terms/grant-limits.ts";

const sampleShopper = z.object({
  segment: segmentName.nullish(),
  boughtDaysAgo: list(wholeNumber(0, HISTORY_DAYS), HISTORY_DAYS).nullish(),
});

/** Says whether a campaign would apply to a made-up scan and shopper. It runs the same checks as a real scan. */
export async function previewCampaign(
  { db, clock }: Runtime,
  caller: Caller,
  input: CampaignInput,
  scan: SampleScanInput,
): Promise<CampaignPreview> {
  const at = scan.at ?? clock();
  if (Math.abs(at.getUTCFullYear() - clock().getUTCFullYear()) > 100)
    throw new Refusal("INVALID_INPUT", "The time is too far from now.");
  const { segment, boughtDaysAgo } = parseInput(sampleShopper, scan);
  const store = await requireStore(db, scan.storeId);
  const rule = await parseAndCheckRule(db, caller, input);
  const scanned = scan.barcode
    ? requireFound((await shelfItems(db, store, [parseGtin(scan.barcode)]))[0], "product")
    : null;
  const scanContext = scanContextOf(store, rule.trigger === "SCAN" ? scanned : null, at);
  const purchases = boughtDaysAgo
    ? boughtDaysAgo.flatMap((daysAgo) => (scanned ? [{ ...scanned, daysAgo }] : []))
    : null;
  const visibleRule = caller.kind === "PARTNER" ? withoutStockCondition(rule) : rule;

  const reasons = [
    ...unmetConditions(visibleRule, scanContext),
    ...unmetShopperConditions(rule.conditions, scanContext, { segment: segment ?? null, purchases }),
  ];
  const draft = await draftOffer(db, { terms: rule.terms, publisher: caller }, scanContext, at);
  reasons.push(...grantViolations(caller, draft).map(({ message }) => message));
  if (reasons.length === 0 && draft.maxMinor === 0) reasons.push("It would take nothing off.");
  return { applies: reasons.length === 0, reasons, maxValue: { minor: draft.maxMinor, currency: rule.terms.currency } };
}

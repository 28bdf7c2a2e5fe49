// Creates the demo's history. Invented shoppers go through the same functions as real ones, with the clock set back.
import { randomUUID } from "node:crypto";
import { planVisit, type VisitPlan } from "../../../../domain/insight/simulation.ts";
import type { HistoryInput } from "../../../../generated/schema/store.ts";
import { ANONYMOUS, type Caller, RETAILER, SERVICE } from "../../../../platform/access/caller.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { after, DAY, SECOND } from "../../../../platform/runtime/clock.ts";
import { seededRandom } from "../../../../platform/runtime/random.ts";
import { grantHolder } from "../../../../platform/transport/grant-holder.ts";
import { offerSettings, saveOfferSettings } from "../../catalogue/settings/settings.ts";
import { settleBasket } from "../../checkout/till/settle.ts";
import type { Runtime } from "../../runtime.ts";
import { askForAdvice, rateAdvice } from "../../shopping/advice/ask.ts";
import { acceptRequest, reportProgress, setDuty } from "../../shopping/advice/serve.ts";
import { pseudonymFor } from "../../shopping/intents/pseudonyms.ts";
import { scanProduct } from "../../shopping/intents/scan.ts";
import { campaignsForIntent, publishFromCampaign } from "../../shopping/offers/publish.ts";
import { acceptOffer, viewOffer } from "../../shopping/offers/respond.ts";
import { endVisit } from "../../shopping/visits/end.ts";
import { startVisit } from "../../shopping/visits/start.ts";
import { tallyPendingMetrics } from "../dashboards/tally.ts";
import { runScheduledJob, SCHEDULED_JOB_NAMES } from "../scheduled-jobs.ts";

const VISITS_A_DAY = 5;
const SHOPPERS = 60;
/** How many visits are simulated at the same time. */
const LANES = 4;

interface SimulatedVisit {
  shopper: Caller;
  storeId: string;
  adviser: Caller | undefined;
  brand: Caller | null;
  plan: VisitPlan;
  at: Date;
}

/** When the simulated history ends. Null if none has been simulated. */
export async function simulatedUntil({ db }: Runtime): Promise<Date | null> {
  return (await offerSettings(db)).simulatedUntil;
}

export async function simulateHistory(
  runtime: Runtime,
  { days, storeIds, barcodes, adviserIds, grantId }: HistoryInput,
): Promise<void> {
  const { db, clock, peers } = runtime;
  const random = seededRandom(days);
  const brand = await grantHolder(peers.identity, grantId);
  const visits = Array.from({ length: days * VISITS_A_DAY }, (): Date => after(clock(), -DAY - days * DAY * random()))
    .sort((a, b) => a.getTime() - b.getTime())
    .map((at) => {
      const shopperNumber = Math.floor(SHOPPERS * random());
      // Squaring makes the first stores busier than the last.
      const storeId = storeIds[Math.floor(storeIds.length * random() ** 2)] ?? "";
      const id =
        storeId === storeIds[0] && shopperNumber % LANES === 0
          ? adviserIds[Math.floor(adviserIds.length * random())]
          : undefined;
      const adviser: Caller | undefined = id
        ? { ...ANONYMOUS, kind: "STAFF", id, organizationId: RETAILER, limits: [{ stores: [storeId] }] }
        : undefined;
      const plan = planVisit(random, barcodes);
      const shopper: Caller = { ...ANONYMOUS, kind: "SHOPPER", id: `simulated-${shopperNumber}` };
      return {
        lane: shopperNumber % LANES,
        shopper,
        storeId,
        adviser,
        brand,
        plan: { ...plan, rating: adviser && random() < 0.5 ? (plan.rating ?? 4) : null },
        at,
      };
    });
  // Each shopper stays in one lane, and only the first lane asks for advice, so visits that run together never
  // conflict.
  await Promise.all(
    Array.from({ length: LANES }, async (_, lane) => {
      for (const visit of visits.filter((each) => each.lane === lane))
        await simulateVisit(runtime, visit).catch(ignoreRefusal);
    }),
  );
  await db.adviser.updateMany({ where: { id: { in: adviserIds } }, data: { onDuty: false } });
  await saveOfferSettings(db, { simulatedUntil: after(clock(), -DAY) });
  await tallyPendingMetrics(runtime);
  for (const name of SCHEDULED_JOB_NAMES) await runScheduledJob(runtime, { name });
}

/**
 * Ignores refusals. The store's timers use the real clock, so they may end an offer or an advice request in the middle
 * of a simulated visit.
 */
function ignoreRefusal(error: unknown): undefined {
  if (!(error instanceof Refusal)) throw error;
}

async function simulateVisit(
  realRuntime: Runtime,
  { shopper, storeId, adviser, brand, plan: { looks, rating }, at }: SimulatedVisit,
): Promise<void> {
  let now = at;
  const runtime = {
    ...realRuntime,
    clock: () => now,
    settings: { ...realRuntime.settings, visitTimeoutMinutes: 1_000_000 },
  };
  // From 0.5 to 1.5, so that some visits are faster than others.
  const pace = 0.5 + (at.getTime() % 100) / 100;
  function wait(seconds: number): void {
    now = after(now, seconds * SECOND * pace);
  }
  const visitId = (await startVisit(runtime, shopper, { storeId })).id;
  try {
    const offerCodes: string[] = [];
    for (const { barcode, views, accepts, buys } of looks) {
      wait(120);
      const { offers, product } = await scanProduct(runtime, shopper, { visitId, barcode });
      if (brand) {
        const { id } = await realRuntime.db.intent.findFirstOrThrow({ where: { visitId, gtin: product.gtin } });
        const pseudonym = pseudonymFor(runtime, brand, id);
        const campaigns = (await campaignsForIntent(runtime, brand, pseudonym).catch(() => [])).filter(
          ({ conditions }) => conditions.segments.length === 0,
        );
        for (const { id: campaignId } of campaigns)
          offers.push(await publishFromCampaign(runtime, brand, { pseudonym, campaignId }));
      }
      for (const { id } of views ? offers.filter(({ delivered }) => delivered) : []) {
        wait(4);
        await viewOffer(runtime, shopper, id);
        wait(25);
        const code = accepts && (await acceptOffer(runtime, shopper, id).catch(ignoreRefusal))?.code;
        if (code && buys) offerCodes.push(code);
      }
    }
    if (adviser && rating) {
      await setDuty(runtime, adviser, { onDuty: true });
      const { id } = await askForAdvice(runtime, shopper, { visitId, barcode: looks[0]?.barcode ?? "" });
      wait(20);
      await acceptRequest(runtime, adviser, id);
      for (const step of ["ARRIVED", "COMPLETED"] as const) {
        wait(90);
        await reportProgress(runtime, adviser, id, step);
      }
      await rateAdvice(runtime, shopper, { requestId: id, rating });
    }
    wait(400);
    const lines = looks.filter(({ buys }) => buys).map(({ barcode }) => ({ barcode, quantity: 1 }));
    if (lines.length > 0)
      await settleBasket(
        runtime,
        SERVICE,
        { storeId, lines, offerCodes, idempotencyKey: randomUUID() },
        { shopperId: shopper.id, at: now },
      );
  } finally {
    await endVisit(runtime, shopper, visitId);
  }
}

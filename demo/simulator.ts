// `aislewise simulate`: sends simulated shoppers through a running demo, using the public API.
import { randomInt, randomUUID } from "node:crypto";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import { accepted, RefusedError } from "../client/index.ts";
import { send } from "../client/send.ts";
import type { VisitPlan } from "../domain/insight/simulation.ts";
import { planVisit } from "../domain/insight/simulation.ts";
import * as op from "../generated/operations/tools.ts";
import { OperatorError } from "../platform/errors/operator-error.ts";
import { MINUTE, SECOND } from "../platform/runtime/clock.ts";
import { seededRandom } from "../platform/runtime/random.ts";
import { pause } from "../platform/runtime/tasks.ts";
import { SIMULATED_SHELF } from "./catalogue.ts";

/** The visits reuse this many guest sessions, because the server limits how many guests one address may create. */
const GUESTS = 20;

const demoFile = z.object({
  url: z.string(),
  stores: z.object({ west: z.string() }),
  tokens: z.object({ till: z.string() }),
});

interface SimulateFlags {
  /** The demo's data folder. */
  demo: string;
  visits?: number;
  perMinute: number;
}

export async function simulate(
  { demo: folder, visits = Number.POSITIVE_INFINITY, perMinute }: SimulateFlags,
  stopped: Promise<unknown>,
): Promise<void> {
  const file = join(folder, "demo.json");
  const json = await readFile(file, "utf8").catch(() => {
    throw new OperatorError(`Cannot read ${file}. Is the demo running?`);
  });
  const demo = demoFile.parse(JSON.parse(json));
  const stopping = new AbortController();
  void stopped.then(() => stopping.abort());
  const random = seededRandom(randomInt(2 ** 31));
  const start = performance.now();
  let begun = 0;

  async function keepShopping(): Promise<void> {
    let token: string | undefined;
    while (begun < visits) {
      const number = ++begun;
      await pause(Math.max(start + ((number - 1) * MINUTE) / perMinute - performance.now(), 0), stopping.signal);
      if (stopping.signal.aborted) return;
      token ??= accepted((await send({ url: demo.url }, op.GuestStart, {})).result).token.value;
      try {
        console.log(`Visit ${number}: ${await visit(demo, token, planVisit(random, SIMULATED_SHELF))}`);
      } catch (error) {
        if (!(error instanceof RefusedError)) throw error;
        console.log(`Visit ${number}: ${error.message}`);
        if (error.code === "UNAUTHENTICATED") token = undefined;
      }
    }
  }
  await Promise.all(Array.from({ length: GUESTS }, keepShopping)).finally(() => stopping.abort());
}

async function visit(
  { url, stores: { west: storeId }, tokens }: z.infer<typeof demoFile>,
  token: string,
  { looks }: VisitPlan,
): Promise<string> {
  const phone = { url, token };
  const visitId = accepted((await send(phone, op.VisitStart, { input: { storeId } })).result).visit.id;
  for (const { barcode } of looks)
    accepted((await send(phone, op.ProductScan, { input: { visitId, barcode } })).result);
  // Give the brands time to answer the scans.
  await pause(SECOND, new AbortController().signal);
  const { currentVisit, myShopperCode } = await send(phone, op.VisitOffers, {});
  const offerCodes: string[] = [];
  for (const { id: offerId, product } of currentVisit?.offers ?? []) {
    const look = looks.find(({ barcode }) => product?.gtin.endsWith(barcode));
    if (look?.views) await send(phone, op.OfferView, { input: { offerId } });
    const code = look?.accepts && (await send(phone, op.OfferAccept, { input: { offerId } })).result.offer?.code;
    if (code && look.buys) offerCodes.push(code);
  }
  const lines = looks.filter(({ buys }) => buys).map(({ barcode }) => ({ barcode, quantity: 1 }));
  const input = { storeId, lines, offerCodes, shopperCode: myShopperCode.code, idempotencyKey: randomUUID() };
  if (lines.length > 0) accepted((await send({ url, token: tokens.till }, op.BasketSettle, { input })).result);
  await send(phone, op.VisitEnd, { input: { visitId } });
  return `scanned ${looks.length}, was offered ${currentVisit?.offers.length}, bought ${lines.length} and used ${offerCodes.length}.`;
}

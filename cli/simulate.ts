import { randomInt, randomUUID } from "node:crypto";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { Command, InvalidArgumentError } from "commander";
import { z } from "zod";
import { accepted, RefusedError } from "../client/index.ts";
import { SIMULATED_SHELF } from "../demo/catalogue.ts";
import { planVisit, type VisitPlan } from "../domain/insight/simulation.ts";
import * as op from "../generated/operations/tools.ts";
import { OperatorError } from "../platform/errors/operator-error.ts";
import { MINUTE, SECOND } from "../platform/runtime/clock.ts";
import { seededRandom } from "../platform/runtime/random.ts";
import { pause } from "../platform/runtime/tasks.ts";
import { DEFAULT_DEMO_FOLDER } from "../server/settings.ts";
import { send } from "./connection.ts";
import { stopSignal } from "./stop-signal.ts";

/** Every visit is one of so many guests', as a server limits how many one address may make. */
const GUESTS = 20;

const demoFile = z.object({
  url: z.string(),
  stores: z.object({ west: z.string() }),
  tokens: z.object({ till: z.string() }),
});

function count(text: string): number {
  if (/^[1-9]\d{0,5}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("It is not a whole number from 1 to 999999.");
}

export function simulateCommand(): Command {
  return new Command("simulate")
    .description("send invented shoppers through a running demo's western store")
    .option("--demo <dir>", "the demo's data folder", DEFAULT_DEMO_FOLDER)
    .option("--visits <n>", "how many (default: until it is stopped)", count)
    .option("--per-minute <n>", "how many begin in a minute", count, 30)
    .addHelpText("after", "\nExample:\n  aislewise simulate --visits 100 --per-minute 120")
    .action(simulate);
}

async function simulate({
  demo: folder,
  visits = Number.POSITIVE_INFINITY,
  perMinute,
}: {
  demo: string;
  visits?: number;
  perMinute: number;
}): Promise<void> {
  const file = join(folder, "demo.json");
  const demo = demoFile.parse(
    JSON.parse(
      await readFile(file, "utf8").catch(() =>
        Promise.reject(new OperatorError(`Cannot read ${file}. Is the demo running?`)),
      ),
    ),
  );
  const stopping = new AbortController();
  void stopSignal().then(() => stopping.abort());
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

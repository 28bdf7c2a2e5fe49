import { accepted, type Endpoint } from "../client/index.ts";
import { allPages, send } from "../client/send.ts";
import {
  type BrandAssignInput,
  type ImportFinish,
  type ImportOutcomeFragment,
  Partners,
  StoreCurrencies,
} from "../generated/operations/tools.ts";
import { OperatorError } from "../platform/errors/operator-error.ts";
import type { Batch, OpenFile, Rejection } from "./files/read.ts";
import type { AnyKind } from "./kinds/kind.ts";

/** Half of the server's limit on rows, so that a batch with the longest allowed names still fits in a request. */
const BATCH_SIZE = 500;

export interface Outcome {
  /** False if nothing was stored because some rows were rejected. */
  stored: boolean;
  good: number;
  created: number;
  updated: number;
  unchanged: number;
}

export interface ImportOptions {
  keepGood?: boolean;
  brands?: BrandAssignInput[];
  onRejected(rejected: Rejection[]): unknown;
  onProgress(rows: number, share: number): void;
}

/**
 * Sends a file to the server in batches, and reads the next batch while one is being sent. The server only stages the
 * batches. The final call either stores them all or discards them.
 */
export async function runImport(
  endpoint: Endpoint,
  kind: AnyKind,
  file: OpenFile<unknown>,
  { keepGood, brands, onRejected, onProgress }: ImportOptions,
): Promise<Outcome> {
  let importId: string | null | undefined;
  let good = 0;
  let bad = 0;

  async function sendRows(rows: unknown[], finish: ImportFinish, more = {}): Promise<ImportOutcomeFragment> {
    const outcome = accepted(
      (await send(endpoint, kind.mutation, { input: { importId, rows, finish, ...more } })).result,
    );
    importId = outcome.importId;
    return outcome;
  }

  async function stage({ rows, rejected, progress }: Batch<unknown>): Promise<void> {
    const inputs = rows.flatMap((from) => kind.inputsOf(from.value).map((input) => ({ input, from })));
    const refused = new Map<number, Rejection>();
    for (let start = 0; start < inputs.length; start += BATCH_SIZE) {
      const part = inputs.slice(start, start + BATCH_SIZE);
      const outcome = await sendRows(
        part.map(({ input }) => input),
        "LATER",
      );
      for (const { index, code, message } of outcome.rejected ?? []) {
        const { row = 0, record = [] } = part[index]?.from ?? {};
        refused.set(row, { row, code, message, record });
      }
    }
    good += rows.length - refused.size;
    bad += rejected.length + refused.size;
    await onRejected([...rejected, ...refused.values()].sort((a, b) => a.row - b.row));
    onProgress(good + bad, progress);
  }

  let sending = Promise.resolve();
  try {
    for await (const batch of file.batches) {
      await sending;
      sending = stage(batch);
      // Avoid an unhandled rejection. The next `await sending` throws the error.
      sending.catch(() => undefined);
    }
    await sending;
    const stored = bad === 0 || keepGood === true;
    const { created, updated, unchanged } = await sendRows(
      [],
      stored ? "KEEP_GOOD" : "DISCARD",
      brands?.length ? { brands } : {},
    );
    return { stored, good, created: created ?? 0, updated: updated ?? 0, unchanged: unchanged ?? 0 };
  } catch (error) {
    await sending.catch(() => undefined);
    if (importId) await sendRows([], "DISCARD").catch(() => undefined);
    throw error;
  }
}

/** The currency of the retailer's stores. Undefined unless they all use the same currency. */
export async function retailerCurrency(endpoint: Endpoint): Promise<string | undefined> {
  const stores = await allPages(async (after) => (await send(endpoint, StoreCurrencies, { after })).stores);
  const [currency, other] = new Set(stores.map((store) => store.currency));
  return other ? undefined : currency;
}

/** Converts pairs of a brand and a partner's name or id to inputs that assign each brand to its partner. */
export async function toAssignments(
  endpoint: Endpoint,
  pairs: readonly [string, string][],
): Promise<BrandAssignInput[]> {
  if (pairs.length === 0) return [];
  const partners = await allPages(async (after) => (await send(endpoint, Partners, { after })).partners);
  return pairs.map(([brand, wanted]) => {
    const partner = partners.find(({ id, name }) => id === wanted || name.toLowerCase() === wanted.toLowerCase());
    if (!partner) throw new OperatorError(`There is no partner "${wanted}". Create it first. Nothing was imported.`);
    return { brand, organizationId: partner.id };
  });
}

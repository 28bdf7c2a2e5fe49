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

/** Half of what the server takes, so that a batch of the longest names still fits in a request. */
const BATCH_SIZE = 500;

export interface Outcome {
  /** False when rejected rows kept the others out. */
  stored: boolean;
  good: number;
  created: number;
  updated: number;
  unchanged: number;
}

export interface Run {
  keepGood?: boolean;
  brands?: BrandAssignInput[];
  onRejected(rejected: Rejection[]): unknown;
  onProgress(rows: number, share: number): void;
}

/** Sends a file in batches, reading each while the one before is on its way. Nothing is stored until the last call. */
export async function runImport(
  endpoint: Endpoint,
  kind: AnyKind,
  file: OpenFile<unknown>,
  { keepGood, brands, onRejected, onProgress }: Run,
): Promise<Outcome> {
  let importId: string | null | undefined;
  let good = 0;
  let bad = 0;

  async function call(rows: unknown[], finish: ImportFinish, more = {}): Promise<ImportOutcomeFragment> {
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
      for (const { index, code, message } of (
        await call(
          part.map(({ input }) => input),
          "LATER",
        )
      ).rejected ?? []) {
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
      // Its failure is met at the next turn.
      sending.catch(() => undefined);
    }
    await sending;
    const stored = bad === 0 || keepGood === true;
    const { created, updated, unchanged } = await call(
      [],
      stored ? "KEEP_GOOD" : "DISCARD",
      brands?.length ? { brands } : {},
    );
    return { stored, good, created: created ?? 0, updated: updated ?? 0, unchanged: unchanged ?? 0 };
  } catch (error) {
    await sending.catch(() => undefined);
    if (importId) await call([], "DISCARD").catch(() => undefined);
    throw error;
  }
}

/** The one currency that all the chain's stores sell in, if there is one. */
export async function chainCurrency(endpoint: Endpoint): Promise<string | undefined> {
  const stores = await allPages(async (after) => (await send(endpoint, StoreCurrencies, { after })).stores);
  const [currency, other] = new Set(stores.map((store) => store.currency));
  return other ? undefined : currency;
}

/** Looks up the partners in pairs of a brand and a partner's name or id. */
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

const MAX_BATCH = 1000;

interface PendingCall<Item, Result> {
  item: Item;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

const scheduledStarts: (() => unknown)[] = [];

/**
 * Starts all batches of this event loop turn from one callback, so that their statements can share one socket write.
 */
function atEndOfTurn(start: () => unknown): void {
  if (scheduledStarts.push(start) > 1) return;
  setImmediate(() => {
    for (const each of scheduledStarts.splice(0)) each();
  });
}

/**
 * Combines calls that arrive together, from any request, into one call of `run`. While `concurrency` batches are
 * running, the next batch keeps growing, so the busier the server is, the less each call costs. Nothing is cached: a
 * batch always starts after all of its calls were made.
 */
export function batched<Item, Result>(
  run: (items: Item[]) => Promise<readonly Result[]>,
  concurrency = 1,
): (item: Item) => Promise<Result> {
  const queue: PendingCall<Item, Result>[] = [];
  let running = 0;
  let isScheduled = false;

  function scheduleBatch(): void {
    if (isScheduled || running === concurrency || queue.length === 0) return;
    isScheduled = true;
    atEndOfTurn(async () => {
      isScheduled = false;
      running += 1;
      await runBatch(queue.splice(0, MAX_BATCH));
      running -= 1;
      scheduleBatch();
    });
  }

  async function runBatch(batch: PendingCall<Item, Result>[]): Promise<void> {
    try {
      const results = await run(batch.map(({ item }) => item));
      for (const [index, { resolve }] of batch.entries()) resolve(results[index] as Result);
    } catch (error) {
      // One bad value must not fail the other callers, so the items are retried one by one. PostgreSQL's error classes
      // 22 and 23 are data exceptions and constraint violations.
      const isDataError = batch.length > 1 && /^2[23]/.test(String((error as { code?: unknown } | null)?.code));
      if (isDataError) for (const each of batch) await runBatch([each]);
      else for (const { reject } of batch) reject(error);
    }
  }

  return (item) =>
    new Promise((resolve, reject) => {
      queue.push({ item, resolve, reject });
      scheduleBatch();
    });
}

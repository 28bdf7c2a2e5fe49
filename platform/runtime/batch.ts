const MAX_BATCH = 1000;

interface Waiting<Item, Result> {
  item: Item;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

const planned: (() => unknown)[] = [];

/** All batches start from one callback, so that their statements can share a write. */
function atEndOfTurn(start: () => unknown): void {
  if (planned.push(start) > 1) return;
  setImmediate(() => {
    for (const each of planned.splice(0)) each();
  });
}

/**
 * Gathers the calls that come together, from any request, into one run. While `atOnce` runs are under way the next batch
 * grows, so the busier the server, the less each call costs. Nothing is cached: a run starts after each of its calls was made.
 */
export function batched<Item, Result>(
  run: (items: Item[]) => Promise<readonly Result[]>,
  atOnce = 1,
): (item: Item) => Promise<Result> {
  const queue: Waiting<Item, Result>[] = [];
  let running = 0;
  let isPlanned = false;

  function plan(): void {
    if (isPlanned || running === atOnce || queue.length === 0) return;
    isPlanned = true;
    atEndOfTurn(async () => {
      isPlanned = false;
      running += 1;
      await settle(queue.splice(0, MAX_BATCH));
      running -= 1;
      plan();
    });
  }

  async function settle(batch: Waiting<Item, Result>[]): Promise<void> {
    try {
      const results = await run(batch.map(({ item }) => item));
      for (const [index, { resolve }] of batch.entries()) resolve(results[index] as Result);
    } catch (error) {
      // One bad value must not fail the other callers. PostgreSQL's classes 22 and 23 are the faults of data.
      const isOfData = batch.length > 1 && /^2[23]/.test(String((error as { code?: unknown } | null)?.code));
      if (isOfData) for (const each of batch) await settle([each]);
      else for (const { reject } of batch) reject(error);
    }
  }

  return (item) =>
    new Promise((resolve, reject) => {
      queue.push({ item, resolve, reject });
      plan();
    });
}

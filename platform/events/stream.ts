/**
 * Items that arrive over time. Unlike with an async generator, `return` takes effect at once, even while `next` is
 * waiting. So a subscription that receives no events can still be ended.
 */
export interface Stream<T> extends AsyncIterableIterator<T> {
  return(): Promise<IteratorResult<T>>;
}

export const DONE: IteratorReturnResult<undefined> = { done: true, value: undefined };

/** A transform step returns this to leave an item out. */
export const SKIP = Symbol("skip");
/** A transform step returns this to end the stream. */
export const END = Symbol("end");

export type Step<T> = T | typeof SKIP | typeof END;

export function streamOf<T>(next: () => Promise<IteratorResult<T>>, close: () => unknown): Stream<T> {
  const stream: Stream<T> = {
    next,
    async return() {
      await close();
      return DONE;
    },
    [Symbol.asyncIterator]: () => stream,
  };
  return stream;
}

export function emptyStream<T>(): Stream<T> {
  return streamOf<T>(
    async () => DONE,
    () => undefined,
  );
}

/** Maps and filters a stream, one item at a time. The source is closed when the new stream ends, for any reason. */
export function transform<From, To>(
  source: AsyncIterator<From>,
  step: (item: From) => Step<To> | Promise<Step<To>>,
): Stream<To> {
  const close = (): unknown => source.return?.();
  async function next(): Promise<IteratorResult<To>> {
    try {
      for (let item = await source.next(); !item.done; item = await source.next()) {
        const value = await step(item.value);
        if (value === END) break;
        if (value !== SKIP) return { value };
      }
    } catch (error) {
      await close();
      throw error;
    }
    await close();
    return DONE;
  }
  return streamOf(next, close);
}

/**
 * Like `transform`, but works on up to `concurrency` items at once. Results keep their order. Only items that have
 * already arrived are started early, and the work pauses when the reader stops taking results.
 */
export function transformAhead<From, To>(
  source: Stream<From>,
  concurrency: number,
  step: (item: From) => Promise<Step<To>>,
): Stream<To> {
  const pending: Promise<Step<To>>[] = [];
  let isPulling = false;
  let isOver = false;

  function pull(): void {
    if (isPulling || isOver || pending.length >= concurrency) return;
    isPulling = true;
    const result = source.next().then((item): Step<To> | Promise<Step<To>> => {
      isPulling = false;
      if (item.done) isOver = true;
      pull();
      return item.done ? END : step(item.value);
    });
    // Avoids an unhandled rejection. The error is thrown when the reader reaches this result.
    result.catch(() => undefined);
    pending.push(result);
  }

  const results = streamOf<Step<To>>(
    async () => {
      pull();
      const result = pending.shift();
      return result ? { value: await result } : DONE;
    },
    () => {
      isOver = true;
      pending.length = 0;
      return source.return();
    },
  );
  return transform(results, (result) => result);
}

/**
 * Items that arrive over time. Unlike an async generator's, its `return` takes effect at once, also while `next` is
 * waiting, so a subscription that has gone quiet can still be ended.
 */
export interface Stream<T> extends AsyncIterableIterator<T> {
  return(): Promise<IteratorResult<T>>;
}

export const DONE: IteratorReturnResult<undefined> = { done: true, value: undefined };

/** Leaves an item out. */
export const SKIP = Symbol("skip");
/** Ends the stream. */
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

/** Maps and filters a stream, one item at a time. The source is closed when the result ends, however it does. */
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
 * Like `transform`, with up to `most` items being worked on at once. Results keep their order. Only items that are there
 * already are begun early, and a reader that stops taking results stops the work.
 */
export function transformAhead<From, To>(
  source: Stream<From>,
  most: number,
  step: (item: From) => Promise<Step<To>>,
): Stream<To> {
  const begun: Promise<Step<To>>[] = [];
  let isPulling = false;
  let isOver = false;

  function pull(): void {
    if (isPulling || isOver || begun.length >= most) return;
    isPulling = true;
    const result = source.next().then((item): Step<To> | Promise<Step<To>> => {
      [isPulling, isOver] = [false, isOver || item.done === true];
      pull();
      return item.done ? END : step(item.value);
    });
    // Its failure is thrown when its turn comes.
    result.catch(() => undefined);
    begun.push(result);
  }

  const results = streamOf<Step<To>>(
    async () => {
      pull();
      const result = begun.shift();
      return result ? { value: await result } : DONE;
    },
    () => {
      isOver = true;
      begun.length = 0;
      return source.return();
    },
  );
  return transform(results, (result) => result);
}

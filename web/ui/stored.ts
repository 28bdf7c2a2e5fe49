import { useSyncExternalStore } from "react";

/** A value in localStorage. Every component and every tab that uses it is updated when it changes. */
export class Stored<Value> {
  readonly #key: string;
  readonly #empty: Value;
  readonly #listeners = new Set<() => void>();
  #last: { json: string | null; value: Value };

  constructor(name: string, empty: Value) {
    this.#key = `aislewise.${name}`;
    this.#empty = empty;
    this.#last = { json: null, value: empty };
  }

  readonly get = (): Value => {
    const json = localStorage.getItem(this.#key);
    if (json !== this.#last.json) this.#last = { json, value: json ? (JSON.parse(json) as Value) : this.#empty };
    return this.#last.value;
  };

  set(value: Value): void {
    localStorage.setItem(this.#key, JSON.stringify(value));
    for (const listener of this.#listeners) listener();
  }

  readonly subscribe = (listener: () => void): (() => void) => {
    this.#listeners.add(listener);
    addEventListener("storage", listener);
    return () => {
      this.#listeners.delete(listener);
      removeEventListener("storage", listener);
    };
  };
}

export function useStored<Value>({ subscribe, get }: Stored<Value>): Value {
  return useSyncExternalStore(subscribe, get);
}

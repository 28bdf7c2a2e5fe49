import { useViewer } from "../account/signed-in.tsx";
import { useStored } from "../ui/stored.ts";
import { type Basket, basketOf } from "./basket.ts";

/** Applies a change to the latest stored basket, which another tab may have changed since this one rendered. */
export type EditBasket = (change: (basket: Basket) => Basket) => void;

export function useBasket(): [Basket, EditBasket] {
  const stored = basketOf(useViewer().id ?? "");
  return [useStored(stored), (change) => stored.set(change(stored.get()))];
}

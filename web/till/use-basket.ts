import { useViewer } from "../account/signed-in.tsx";
import { useStored } from "../ui/stored.ts";
import { type Basket, basketOf } from "./basket.ts";

/** Changes the basket as it is at that moment, which another tab may have changed. */
export type EditBasket = (change: (basket: Basket) => Basket) => void;

export function useBasket(): [Basket, EditBasket] {
  const stored = basketOf(useViewer().id ?? "");
  return [useStored(stored), (change) => stored.set(change(stored.get()))];
}

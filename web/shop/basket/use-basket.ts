import type { BasketLineInput } from "../../../generated/operations/web.ts";
import { Stored, useStored } from "../../ui/stored.ts";

interface Contents {
  visitId: string;
  lines: BasketLineInput[];
  /** The membership that the shopper chose instead of the best one: an organisation's id, or "none". */
  membership?: string;
}

export interface Basket extends Contents {
  change(barcode: string, by: number): void;
  choose(membership: string): void;
}

const EMPTY: Contents = { visitId: "", lines: [] };
const BASKET = new Stored("basket", EMPTY);

export const emptyBasket = (): void => BASKET.set(EMPTY);

/** The shopper's basket. It is stored only on the phone, and lasts as long as the visit. */
export function useBasket(visitId: string): Basket {
  const stored = useStored(BASKET);
  const contents = stored.visitId === visitId ? stored : { ...EMPTY, visitId };
  function change(barcode: string, by: number): void {
    const lines = contents.lines.some((line) => line.barcode === barcode)
      ? contents.lines
      : [...contents.lines, { barcode, quantity: 0 }];
    const changed = lines.map((line) => (line.barcode === barcode ? { barcode, quantity: line.quantity + by } : line));
    BASKET.set({ ...contents, lines: changed.filter(({ quantity }) => quantity > 0) });
  }
  return { ...contents, change, choose: (membership) => BASKET.set({ ...contents, membership }) };
}

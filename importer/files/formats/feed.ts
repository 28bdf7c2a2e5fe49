import type { Text } from "../decode.ts";
import type { Keyed } from "./keyed.ts";
import { xmlItems } from "./xml.ts";

const isItem = (name: string | undefined): boolean => name === "item" || name === "entry";

/**
 * Reads a product feed in RSS or Atom. Only an item's direct children are used, because nested elements can have the
 * same names: `shipping`, for example, has its own `price`.
 */
export function feedItems({ chunks }: Text): AsyncGenerator<Keyed[]> {
  let item: Keyed = new Map();
  return xmlItems(chunks(), {
    closed(path, text) {
      const name = path.at(-1) ?? "";
      if (isItem(path.at(-2)) && !item.has(name)) item.set(name, text);
      if (!isItem(name)) return undefined;
      const whole = item;
      item = new Map();
      return whole;
    },
  });
}

import type { Text } from "../decode.ts";
import type { Keyed } from "./keyed.ts";
import { xmlItems } from "./xml.ts";

const isItem = (name: string | undefined): boolean => name === "item" || name === "entry";

/** A product feed in RSS or Atom. Only an item's own elements count: shipping, for one, has a price inside it. */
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

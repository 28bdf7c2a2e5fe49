import { CARDS } from "./cards.ts";
import { CUSTOMERS, MEMBERS } from "./customers-and-members.ts";
import type { AnyKind } from "./kind.ts";
import { PRODUCTS } from "./products.ts";
import { PURCHASES } from "./purchases.ts";
import { PRICES, STORES } from "./stores.ts";
import { PEOPLE, REGISTRATIONS } from "./user-models.ts";

const ALL = {
  products: PRODUCTS,
  stores: STORES,
  prices: PRICES,
  customers: CUSTOMERS,
  cards: CARDS,
  purchases: PURCHASES,
  members: MEMBERS,
  people: PEOPLE,
  registrations: REGISTRATIONS,
};

/** Everything that can be imported and exported, by the name that the CLI and uploads use. */
export const KINDS = new Map(Object.entries(ALL) as [string, AnyKind][]);

// What the resolvers of each GraphQL type are given. The build reads the names that end in `Model`.
import type { StoredPurchase } from "./history/purchases.ts";

export type StoredPurchaseModel = StoredPurchase;

// The parent object that the resolvers of each GraphQL type receive. The build reads the names that end in `Model`.
import type { StoredPurchase } from "./history/purchases.ts";

export type StoredPurchaseModel = StoredPurchase;

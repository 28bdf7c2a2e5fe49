// What the resolvers of each GraphQL type are given. The build reads the names that end in `Model`.
import type * as db from "../../../generated/prisma/store/client.ts";

export type StoreModel = db.Store;
export type BrandModel = db.Brand;
export type CategoryModel = db.Category;
/** `storeId` says which store's price it shows. */
export type ProductModel = db.Product & { storeId?: string };
export type StockModel = db.Stock;
export type ArticleModel = db.Article;

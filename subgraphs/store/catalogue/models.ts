// The parent object that the resolvers of each GraphQL type receive. The build reads the names that end in `Model`.
import type * as db from "../../../generated/prisma/store/client.ts";

export type StoreModel = db.Store;
export type BrandModel = db.Brand;
export type CategoryModel = db.Category;
/** With a `storeId`, the product's price and stock are those of that store, unless the query names another. */
export type ProductModel = db.Product & { storeId?: string };
export type StockModel = db.Stock;
export type ArticleModel = db.Article;

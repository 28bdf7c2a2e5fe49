import type { Resolvers } from "../../../generated/schema/store.ts";
import { parseGtin } from "../../../platform/barcodes/gtin.ts";
import { containing } from "../../../platform/database/containing.ts";
import { found, payload } from "../../../platform/errors/refusal.ts";
import { paginate } from "../../../platform/subgraph/pagination.ts";
import { assignBrand } from "./brands.ts";
import { appendToImport, commitImport, startImport } from "./import.ts";
import { listPrice, setStorePrice, shelfPrice } from "./prices.ts";
import { productsWhere, saveProduct } from "./products.ts";

export const catalogueResolvers: Resolvers = {
  Query: {
    product: (_, { barcode }, { load }) => load.products.load(parseGtin(barcode)),
    products: (_, { search, category, ...args }, { runtime }) =>
      paginate(args, "gtin", (page) =>
        runtime.db.product.findMany({
          ...page,
          where: productsWhere(search, category),
          orderBy: [{ name: "asc" }, { gtin: "asc" }],
        }),
      ),
    brands: (_, { search, ...args }, { runtime }) =>
      paginate(args, "handle", (page) =>
        runtime.db.brand.findMany({
          ...page,
          where: search ? { name: containing(search) } : {},
          orderBy: { handle: "asc" },
        }),
      ),
    categories: (_, args, { runtime }) =>
      paginate(args, "handle", (page) => runtime.db.category.findMany({ ...page, orderBy: { handle: "asc" } })),
  },
  Mutation: {
    productSave: (_, { input }, { runtime }) => payload(async () => ({ product: await saveProduct(runtime, input) })),
    storePriceSet: (_, { input }, { runtime }) =>
      payload(async () => ({ product: { ...(await setStorePrice(runtime, input)), storeId: input.storeId } })),
    brandAssign: (_, { input }, { runtime }) => payload(async () => ({ brand: await assignBrand(runtime, input) })),
    productImportStart: (_, __, { runtime }) => payload(async () => ({ importId: await startImport(runtime) })),
    productImportAppend: (_, { input }, { runtime }) =>
      payload(async () => ({ importId: await appendToImport(runtime, input) })),
    productImportCommit: (_, { input }, { runtime }) => payload(() => commitImport(runtime, input)),
  },
  Product: {
    __resolveReference: ({ gtin }, { load }) => load.products.load(gtin),
    brand: ({ brandHandle }, _, { load }) => (brandHandle ? load.brands.load(brandHandle) : null),
    category: ({ categoryHandle }, _, { load }) => (categoryHandle ? load.categories.load(categoryHandle) : null),
    async price(product, args, { load }) {
      const storeId = args.storeId ?? product.storeId;
      if (storeId === undefined) return listPrice(product);
      const [store, own] = await Promise.all([
        load.stores.load(storeId),
        load.storePrices.load(`${product.gtin}/${storeId}`),
      ]);
      return shelfPrice(product, found(store, "store"), own);
    },
  },
  Brand: {
    organization: ({ organizationId }) => (organizationId ? { id: organizationId } : null),
  },
};

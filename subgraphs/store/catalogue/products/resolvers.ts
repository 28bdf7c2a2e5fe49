import type { ProductFacts } from "../../../../domain/grants/limits.ts";
import type { Resolvers } from "../../../../generated/schema/store.ts";
import { containing } from "../../../../platform/database/containing.ts";
import { paginate } from "../../../../platform/database/pagination.ts";
import { done, found, payload } from "../../../../platform/errors/refusal.ts";
import { stageImport } from "../../../../platform/subgraph/import-staging.ts";
import type { Context } from "../../context.ts";
import { offerSettings } from "../settings/settings.ts";
import { loadStore } from "../stores/loaders.ts";
import { articlesWhere } from "./articles.ts";
import { assignBrand } from "./brands.ts";
import { addDiscountBans, listDiscountBans, removeDiscountBans } from "./discount-bans.ts";
import { productImporter } from "./import.ts";
import { loadBrand, loadCategory, loadProduct, loadStorePrice } from "./loaders.ts";
import { listPrice, setStorePrice, shelfPrice } from "./prices.ts";
import { productsWhere, saveProduct } from "./products.ts";
import { known, readingsOf, setLabelLayouts } from "./scans.ts";

const placeInCatalogue = {
  brand: ({ brandHandle }: ProductFacts, _: unknown, { runtime }: Context) =>
    brandHandle ? loadBrand(runtime, brandHandle) : null,
  category: ({ categoryHandle }: ProductFacts, _: unknown, { runtime }: Context) =>
    categoryHandle ? loadCategory(runtime, categoryHandle) : null,
};

export const catalogueResolvers: Resolvers = {
  Query: {
    async product(_, { barcode }, { runtime }) {
      const [readings = []] = await readingsOf(runtime.db, [barcode]);
      return known(readings, await Promise.all(readings.map(({ gtin }) => loadProduct(runtime, gtin))))?.item ?? null;
    },
    articles: (_, { search, ...args }, { runtime }) =>
      paginate(args, "sku", (page) =>
        runtime.db.article.findMany({ ...page, where: articlesWhere(search), orderBy: { sku: "asc" } }),
      ),
    discountBans: (_, args, { runtime }) => listDiscountBans(runtime.db, args),
    labelLayouts: async (_, __, { runtime }) => (await offerSettings(runtime.db)).labelLayouts,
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
    productsImport: (_, { input }, { runtime, caller }) =>
      payload(async () => stageImport(runtime, caller, input, await productImporter(runtime, input))),
    discountBanAdd: (_, { input }, { runtime }) => done(() => addDiscountBans(runtime.db, input)),
    discountBanRemove: (_, { input }, { runtime }) => done(() => removeDiscountBans(runtime.db, input)),
    labelLayoutsSet: (_, { input }, { runtime }) =>
      payload(async () => ({ layouts: await setLabelLayouts(runtime.db, input.layouts) })),
  },
  Product: {
    __resolveReference: ({ gtin }, { runtime }) => loadProduct(runtime, gtin),
    ...placeInCatalogue,
    async price(product, args, { runtime }) {
      const storeId = args.storeId ?? product.storeId;
      if (storeId === undefined) return listPrice(product);
      const [store, own] = await Promise.all([
        loadStore(runtime, storeId),
        loadStorePrice(runtime, { gtin: product.gtin, storeId }),
      ]);
      return shelfPrice(product, found(store, "store"), own);
    },
  },
  Article: { ...placeInCatalogue, price: listPrice },
  Brand: {
    organization: ({ organizationId }) => (organizationId ? { id: organizationId } : null),
  },
};

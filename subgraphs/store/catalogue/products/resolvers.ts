import type { ProductFacts } from "../../../../domain/grants/limits.ts";
import type { Resolvers } from "../../../../generated/schema/store.ts";
import { emptyPayload, payload } from "../../../../platform/errors/refusal.ts";
import { stageImport } from "../../../../platform/subgraph/import-staging.ts";
import type { Context } from "../../context.ts";
import { readOfferSettings } from "../settings/settings.ts";
import { listArticles } from "./articles.ts";
import { assignBrand, listBrands } from "./brands.ts";
import { addDiscountBans, listDiscountBans, removeDiscountBans } from "./discount-bans.ts";
import { productImporter } from "./import.ts";
import { loadBrand, loadCategory, loadProduct, priceInStore } from "./loaders.ts";
import { listPrice, setStorePrice } from "./prices.ts";
import { listCategories, listProducts, saveProduct } from "./products.ts";
import { findProductByBarcode, setLabelLayouts } from "./scans.ts";

const brandAndCategory = {
  brand: ({ brandHandle }: ProductFacts, _: unknown, { runtime }: Context) =>
    brandHandle ? loadBrand(runtime, brandHandle) : null,
  category: ({ categoryHandle }: ProductFacts, _: unknown, { runtime }: Context) =>
    categoryHandle ? loadCategory(runtime, categoryHandle) : null,
};

export const productResolvers: Resolvers = {
  Query: {
    product: (_, { barcode }, { runtime }) => findProductByBarcode(runtime, barcode),
    articles: (_, args, { runtime }) => listArticles(runtime, args),
    discountBans: (_, args, { runtime }) => listDiscountBans(runtime, args),
    labelLayouts: async (_, __, { runtime }) => (await readOfferSettings(runtime)).labelLayouts,
    products: (_, args, { runtime }) => listProducts(runtime, args),
    brands: (_, args, { runtime }) => listBrands(runtime, args),
    categories: (_, args, { runtime }) => listCategories(runtime, args),
  },
  Mutation: {
    productSave: (_, { input }, { runtime }) => payload(async () => ({ product: await saveProduct(runtime, input) })),
    storePriceSet: (_, { input }, { runtime }) =>
      payload(async () => ({ product: { ...(await setStorePrice(runtime, input)), storeId: input.storeId } })),
    brandAssign: (_, { input }, { runtime }) => payload(async () => ({ brand: await assignBrand(runtime, input) })),
    productsImport: (_, { input }, { runtime, caller }) =>
      payload(async () => stageImport(runtime, caller, input, await productImporter(runtime, input))),
    discountBanAdd: (_, { input }, { runtime }) => emptyPayload(() => addDiscountBans(runtime, input)),
    discountBanRemove: (_, { input }, { runtime }) => emptyPayload(() => removeDiscountBans(runtime, input)),
    labelLayoutsSet: (_, { input }, { runtime }) =>
      payload(async () => ({ layouts: await setLabelLayouts(runtime, input.layouts) })),
  },
  Product: {
    __resolveReference: ({ gtin }, { runtime }) => loadProduct(runtime, gtin),
    ...brandAndCategory,
    price: (product, args, { runtime }) => priceInStore(runtime, product, args.storeId ?? product.storeId),
  },
  Article: { ...brandAndCategory, price: listPrice },
  Brand: {
    organization: ({ organizationId }) => (organizationId ? { id: organizationId } : null),
  },
};

import type DataLoader from "dataloader";
import type {
  AdviceRequest,
  Brand,
  Category,
  Exchange,
  Intent,
  Offer,
  OfferStep,
  PrismaClient,
  Product,
  Repayment,
  Stock,
  Store,
  StorePrice,
  UpliftArm,
} from "../../generated/prisma/store/client.ts";
import { byKey, certain, groupedBy } from "../../platform/subgraph/loaders.ts";
import type { RequestContext } from "../../platform/subgraph/service.ts";
import { offerSettings } from "./campaigns/settings.ts";
import type { ProductModel } from "./models.ts";
import type { Runtime } from "./runtime.ts";
import { timeZonesOf } from "./stores/stores.ts";
import { type Sale, WHOLE_SALE } from "./till/sale.ts";

/** How many of a visit's requests its timeline shows. */
const MAX_EXCHANGES = 2000;

export interface Context extends RequestContext {
  runtime: Runtime;
  load: Loaders;
}

const placeOf = ({ gtin, storeId }: { gtin: string; storeId: string }): string => `${gtin}/${storeId}`;

function inPlaces(keys: string[]): Record<"gtin" | "storeId", { in: string[] }> {
  const part = (index: number): string[] => [...new Set(keys.map((key) => key.split("/")[index] ?? ""))];
  return { gtin: { in: part(0) }, storeId: { in: part(1) } };
}

/** The batched reads of one request. */
export class Loaders {
  readonly stores: DataLoader<string, Store | null>;
  readonly products: DataLoader<string, Product | null>;
  readonly brands: DataLoader<string, Brand | null>;
  readonly categories: DataLoader<string, Category | null>;
  /** By `gtin/storeId`. */
  readonly storePrices: DataLoader<string, StorePrice | null>;
  /** By `gtin/storeId`. */
  readonly stock: DataLoader<string, Stock | null>;
  readonly sales: DataLoader<string, Sale | null>;
  readonly repayments: DataLoader<string, Repayment[]>;
  readonly chainWide: () => Promise<{ approvalRequired: boolean; timeZones: string[] }>;
  readonly upliftArms: DataLoader<string, UpliftArm[]>;
  readonly offers: DataLoader<string, Offer | null>;
  readonly offerSteps: DataLoader<string, OfferStep[]>;
  readonly intentsOfVisit: DataLoader<string, Intent[]>;
  readonly offersOfVisit: DataLoader<string, Offer[]>;
  readonly adviceRequests: DataLoader<string, AdviceRequest | null>;
  readonly adviceOfVisit: DataLoader<string, AdviceRequest[]>;
  readonly exchangesOfVisit: DataLoader<string, Exchange[]>;

  constructor(db: PrismaClient) {
    this.stores = byKey(
      (store) => store.id,
      (ids) => db.store.findMany({ where: { id: { in: ids } } }),
    );
    this.products = byKey(
      (product) => product.gtin,
      (gtins) => db.product.findMany({ where: { gtin: { in: gtins } } }),
    );
    this.brands = byKey(
      (brand) => brand.handle,
      (handles) => db.brand.findMany({ where: { handle: { in: handles } } }),
    );
    this.categories = byKey(
      (category) => category.handle,
      (handles) => db.category.findMany({ where: { handle: { in: handles } } }),
    );
    this.storePrices = byKey(placeOf, (keys) => db.storePrice.findMany({ where: inPlaces(keys) }));
    this.stock = byKey(placeOf, (keys) => db.stock.findMany({ where: inPlaces(keys) }));
    this.sales = byKey(
      (sale) => sale.id,
      (ids) => db.receipt.findMany({ where: { id: { in: ids } }, include: WHOLE_SALE }),
    );
    this.repayments = groupedBy(
      (repayment) => repayment.paymentId,
      (ids) => db.repayment.findMany({ where: { paymentId: { in: ids } } }),
    );
    let chainWide: ReturnType<Loaders["chainWide"]> | undefined;
    this.chainWide = () =>
      (chainWide ??= Promise.all([offerSettings(db), timeZonesOf(db)]).then(([settings, timeZones]) => ({
        ...settings,
        timeZones,
      })));
    this.upliftArms = groupedBy(
      (arm) => arm.campaignId,
      (ids) => db.upliftArm.findMany({ where: { campaignId: { in: ids } } }),
    );
    this.offers = byKey(
      (offer) => offer.id,
      (ids) => db.offer.findMany({ where: { id: { in: ids } } }),
    );
    this.offerSteps = groupedBy(
      (step) => step.offerId,
      (ids) => db.offerStep.findMany({ where: { offerId: { in: ids } }, orderBy: { state: "asc" } }),
    );
    this.intentsOfVisit = groupedBy(
      (intent) => intent.visitId,
      (ids) => db.intent.findMany({ where: { visitId: { in: ids } }, orderBy: { id: "desc" } }),
    );
    this.adviceRequests = byKey(
      (request) => request.id,
      (ids) => db.adviceRequest.findMany({ where: { id: { in: ids } } }),
    );
    this.adviceOfVisit = groupedBy(
      (request) => request.visitId,
      (ids) => db.adviceRequest.findMany({ where: { visitId: { in: ids } }, orderBy: { id: "desc" } }),
    );
    this.exchangesOfVisit = groupedBy(
      (exchange) => exchange.visitId,
      (ids) => db.$queryRaw<Exchange[]>`
        SELECT first.* FROM unnest(${[...new Set(ids)]}::text[]) AS visit(id),
          LATERAL (SELECT * FROM "Exchange" WHERE "visitId" = visit.id ORDER BY at LIMIT ${MAX_EXCHANGES}) AS first`,
    );
    this.offersOfVisit = groupedBy(
      (offer) => offer.visitId,
      (ids) =>
        db.offer.findMany({ where: { visitId: { in: ids }, delivered: true, proofId: null }, orderBy: { id: "asc" } }),
    );
  }

  /** The store of a row that has one. */
  storeOf(row: { storeId: string }): Promise<Store> {
    return certain(this.stores.load(row.storeId));
  }

  /** The product of a row that has one, as it is priced in that row's store. */
  async productOf({ gtin, storeId }: { gtin: string; storeId: string }): Promise<ProductModel> {
    return { ...(await certain(this.products.load(gtin))), storeId };
  }
}

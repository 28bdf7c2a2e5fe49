import type {
  AdviceRequest,
  Brand,
  Campaign as CampaignRow,
  Category,
  Exchange,
  Intent,
  MembershipProof,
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
import type { Sql } from "../../platform/database/sql.ts";
import { batched } from "../../platform/runtime/batch.ts";
import type { Clock } from "../../platform/runtime/clock.ts";
import { byKey, certain, groupedBy, type Loader, shared } from "../../platform/subgraph/loaders.ts";
import type { RequestContext } from "../../platform/transport/subgraph.ts";
import { itemsAt, type ShelfItem } from "./catalogue/products/shelf.ts";
import { offerSettings } from "./catalogue/settings/settings.ts";
import { timeZonesOf } from "./catalogue/stores/stores.ts";
import { type Sale, WHOLE_SALE } from "./checkout/till/sale.ts";
import { type RedemptionsQuestion, redemptionsOf } from "./insight/statistics/budget-use.ts";
import type { NoisySum } from "./insight/statistics/sums.ts";
import type { ProductModel } from "./models.ts";
import { type Used, usedNow, usedOnPastDays } from "./promotions/budgets/use.ts";
import { findLaunched } from "./promotions/campaigns/answer.ts";
import type { Campaign } from "./promotions/campaigns/lifecycle.ts";
import type { Runtime } from "./runtime.ts";
import { type LoopReads, loopReads } from "./shopping/intents/reads.ts";

/** How many of a visit's requests its timeline shows. */
const MAX_EXCHANGES = 2000;

export interface Context extends RequestContext {
  runtime: Runtime;
  load: Loaders;
}

const placeOf = ({ gtin, storeId }: { gtin: string; storeId: string }): string => `${gtin}/${storeId}`;

const gtinsIn = (places: string[]): string[] => places.map((place) => place.slice(0, place.indexOf("/")));
const storeIdsIn = (places: string[]): string[] => places.map((place) => place.slice(place.indexOf("/") + 1));

/** The batched reads of all requests. Those between a scan and its offer are prepared statements. */
export class Loaders {
  readonly stores: Loader<Store | null>;
  readonly products: Loader<Product | null>;
  readonly brands: Loader<Brand | null>;
  readonly categories: Loader<Category | null>;
  /** By `gtin/storeId`. */
  readonly storePrices: Loader<StorePrice | null>;
  /** By `gtin/storeId`. */
  readonly stock: Loader<Stock | null>;
  readonly sales: Loader<Sale | null>;
  readonly repayments: Loader<Repayment[]>;
  readonly chainWide: () => Promise<{ approvalRequired: boolean; timeZones: string[] }>;
  readonly upliftArms: Loader<UpliftArm[]>;
  /** By campaign. */
  readonly usedNow: Loader<Used[]>;
  readonly usedOnPastDays: Loader<Used[]>;
  readonly redemptions: (question: RedemptionsQuestion) => Promise<NoisySum[]>;
  readonly offers: Loader<Offer | null>;
  readonly offerSteps: Loader<OfferStep[]>;
  readonly intentsOfVisit: Loader<Intent[]>;
  readonly offersOfVisit: Loader<Offer[]>;
  /** The latest first. */
  readonly proofsOfVisit: Loader<MembershipProof[]>;
  readonly offersOfProof: Loader<Offer[]>;
  readonly adviceRequests: Loader<AdviceRequest | null>;
  readonly adviceOfVisit: Loader<AdviceRequest[]>;
  readonly exchangesOfVisit: Loader<Exchange[]>;

  readonly campaigns: Loader<CampaignRow | null>;
  readonly launchedCampaigns: (question: { targets: string[]; endedBefore: string }) => Promise<Campaign[]>;
  readonly approvalRequired: () => Promise<boolean>;
  readonly loop: LoopReads;
  readonly #shelf: Loader<ShelfItem | null>;

  constructor(db: PrismaClient, sql: Sql, clock: Clock) {
    this.loop = loopReads(sql);
    this.stores = byKey(
      (store) => store.id,
      (ids) => sql.$queryRaw<Store[]>`SELECT * FROM "Store" WHERE id = ANY(${ids})`,
    );
    this.products = byKey(
      (product) => product.gtin,
      (gtins) => sql.$queryRaw<Product[]>`SELECT * FROM "Product" WHERE gtin = ANY(${gtins})`,
    );
    this.brands = byKey(
      (brand) => brand.handle,
      (handles) => sql.$queryRaw<Brand[]>`SELECT * FROM "Brand" WHERE handle = ANY(${handles})`,
    );
    this.categories = byKey(
      (category) => category.handle,
      (handles) => sql.$queryRaw<Category[]>`SELECT * FROM "Category" WHERE handle = ANY(${handles})`,
    );
    this.campaigns = byKey(
      (campaign) => campaign.id,
      (ids) => sql.$queryRaw<CampaignRow[]>`SELECT * FROM "Campaign" WHERE id = ANY(${ids})`,
    );
    this.launchedCampaigns = batched((questions) => findLaunched(sql, questions));
    this.approvalRequired = shared(
      async () => (await sql.$executeRaw`SELECT FROM "OfferSettings" WHERE id = 1 AND "approvalRequired"`) > 0,
    );
    this.#shelf = byKey<ShelfItem>(placeOf, (keys) => itemsAt(sql, storeIdsIn(keys), gtinsIn(keys)));
    this.storePrices = byKey<StorePrice>(
      placeOf,
      (keys) =>
        sql.$queryRaw`SELECT * FROM unnest(${gtinsIn(keys)}::text[], ${storeIdsIn(keys)}::text[]) AS asked(gtin, "storeId") JOIN "StorePrice" USING (gtin, "storeId")`,
    );
    this.stock = byKey<Stock>(
      placeOf,
      (keys) =>
        sql.$queryRaw`SELECT * FROM unnest(${gtinsIn(keys)}::text[], ${storeIdsIn(keys)}::text[]) AS asked(gtin, "storeId") JOIN "Stock" USING (gtin, "storeId")`,
    );
    this.sales = byKey(
      (sale) => sale.id,
      (ids) => db.receipt.findMany({ where: { id: { in: ids } }, include: WHOLE_SALE }),
    );
    this.repayments = groupedBy(
      (repayment) => repayment.paymentId,
      (ids) => db.repayment.findMany({ where: { paymentId: { in: ids } } }),
    );
    this.chainWide = shared(async () => ({ ...(await offerSettings(db)), timeZones: await timeZonesOf(db) }));
    this.upliftArms = groupedBy(
      (arm) => arm.campaignId,
      (ids) => db.upliftArm.findMany({ where: { campaignId: { in: ids } } }),
    );
    this.usedNow = groupedBy(
      (used) => used.campaignId,
      (ids) => usedNow(db, ids),
    );
    this.usedOnPastDays = groupedBy(
      (used) => used.campaignId,
      (ids) => usedOnPastDays(db, ids, clock()),
    );
    this.redemptions = batched((questions) => redemptionsOf(db, questions));
    this.offers = byKey(
      (offer) => offer.id,
      (ids) => sql.$queryRaw<Offer[]>`SELECT * FROM "Offer" WHERE id = ANY(${ids})`,
    );
    this.offerSteps = groupedBy(
      (step) => step.offerId,
      (ids) => db.offerStep.findMany({ where: { offerId: { in: ids } }, orderBy: { state: "asc" } }),
    );
    this.intentsOfVisit = groupedBy(
      (intent) => intent.visitId,
      (ids) => db.intent.findMany({ where: { visitId: { in: ids } }, orderBy: { id: "desc" } }),
    );
    this.proofsOfVisit = groupedBy(
      (proof) => proof.visitId,
      (ids) => db.membershipProof.findMany({ where: { visitId: { in: ids } }, orderBy: { id: "desc" } }),
    );
    this.offersOfProof = groupedBy(
      (offer) => offer.proofId,
      (ids) => db.offer.findMany({ where: { proofId: { in: ids } }, orderBy: { id: "asc" } }),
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

  shelfItem(storeId: string, gtin: string): Promise<ShelfItem | null> {
    return this.#shelf.load(placeOf({ gtin, storeId }));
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

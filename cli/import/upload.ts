import { accepted, type Endpoint } from "../../client/index.ts";
import {
  type BrandAssignInput,
  Partners,
  ProductImportAppend,
  ProductImportCommit,
  ProductImportStart,
  type ProductInput,
  StoreCurrencies,
} from "../../generated/operations/cli.ts";
import { OperatorError } from "../../platform/errors/operator-error.ts";
import { allPages, send } from "../connection.ts";

/** Half of what the server takes, so that a batch of the longest names still fits in a request. */
const BATCH_SIZE = 500;

export interface ImportCounts {
  created: number;
  updated: number;
  unchanged: number;
}

/** Sends products in batches. The catalogue changes only with the last call, and then all at once. */
export async function uploadProducts(
  endpoint: Endpoint,
  products: readonly ProductInput[],
  brands: BrandAssignInput[],
  progress: (sent: number) => void = () => undefined,
): Promise<ImportCounts> {
  const { importId } = accepted((await send(endpoint, ProductImportStart, {})).productImportStart);
  for (let start = 0; start < products.length; start += BATCH_SIZE) {
    const batch = products.slice(start, start + BATCH_SIZE);
    accepted((await send(endpoint, ProductImportAppend, { input: { importId, products: batch } })).productImportAppend);
    progress(start + batch.length);
  }
  const { productImportCommit } = await send(endpoint, ProductImportCommit, { input: { importId, brands } });
  const { created, updated, unchanged } = accepted(productImportCommit);
  return { created, updated, unchanged };
}

/** The one currency that all the chain's stores sell in, if there is one. */
export async function chainCurrency(endpoint: Endpoint): Promise<string | undefined> {
  const stores = await allPages(async (after) => (await send(endpoint, StoreCurrencies, { after })).stores);
  const [currency, other] = new Set(stores.map((store) => store.currency));
  return other ? undefined : currency;
}

/** Looks up the partners in pairs of a brand and a partner's name or id. */
export async function toAssignments(
  endpoint: Endpoint,
  pairs: readonly [string, string][],
): Promise<BrandAssignInput[]> {
  if (pairs.length === 0) return [];
  const partners = await allPages(async (after) => (await send(endpoint, Partners, { after })).partners);
  return pairs.map(([brand, wanted]) => {
    const partner = partners.find(({ id, name }) => id === wanted || name.toLowerCase() === wanted.toLowerCase());
    if (!partner) throw new OperatorError(`There is no partner "${wanted}". Create it first. Nothing was imported.`);
    return { brand, organizationId: partner.id };
  });
}

// The outside partner in the benchmarks, which answers every scan with an offer.
import { accepted, generateKey, Partner, RefusedError, request } from "../client/index.ts";
import { checkDigit } from "../domain/barcodes/gtin.ts";
import { ContractSign, PartnerInvite, ProductsImport } from "../generated/operations/tools.ts";
import { pause, type StopList } from "../platform/runtime/tasks.ts";
import type { Demo } from "../scripts/scratch-demo.ts";

export const BRAND = "Benchmark";
export const OFFER_TITLE = "10% off, from the brand";

export function gtinOf(index: number): string {
  const body = `09521${String(index).padStart(8, "0")}`;
  return body + checkDigit(body);
}

/** Creates a partner with a contract and its first product. Returns its key and grant chain. */
export async function signBrandContract({
  url,
  tokens,
}: Demo): Promise<Pick<ConstructorParameters<typeof Partner>[0], "key"> & { chain: string[] }> {
  const admin = { url, token: tokens.admin };
  const { id: organizationId } = accepted(
    (await request(admin, PartnerInvite, { input: { name: BRAND } })).result,
  ).organization;
  const rows = [
    {
      barcode: gtinOf(0),
      name: "Product 0",
      brand: BRAND,
      category: "Things",
      price: { minor: 1000, currency: "USD" },
    },
  ];
  accepted(
    (await request(admin, ProductsImport, { input: { rows, brands: [{ brand: BRAND, organizationId }] } })).result,
  );
  const key = generateKey();
  const { chain } = accepted(
    (await request(admin, ContractSign, { input: { organizationId, publicKey: key.x, tier: "platinum" } })).result,
  );
  return { key, chain };
}

export type Brand = Awaited<ReturnType<typeof signBrandContract>>;

/** Answers every intent through the SDK. An offer that is permanently refused is counted as a lost loop. */
export async function startAnswering(parts: StopList, { url }: Demo, brand: Brand): Promise<void> {
  const stopping = new AbortController();
  const partner = new Partner({ url, ...brand, signal: stopping.signal });

  async function publish(pseudonym: string): Promise<void> {
    try {
      await partner.publishOffer({ pseudonym, title: OFFER_TITLE, percentOff: 10, idempotencyKey: pseudonym });
    } catch (error) {
      if (error instanceof RefusedError && error.transient)
        await pause(100, stopping.signal).then(() => publish(pseudonym));
    }
  }
  async function answer(after: string): Promise<void> {
    for await (const { pseudonym } of partner.intents({ after })) void publish(pseudonym);
  }
  const answering = answer(await partner.intentCursor());
  parts.add({
    stop() {
      stopping.abort();
      return answering;
    },
  });
}

import { accepted, generateKey, Partner, request } from "../client/index.ts";
import { ContractSign, PartnerInvite, ProductsImport } from "../generated/operations/cli.ts";
import { checkDigit } from "../platform/barcodes/gtin.ts";
import type { StopList } from "../platform/runtime/tasks.ts";
import type { Demo } from "../scripts/scratch-demo.ts";

export const BRAND = "Benchmark";

/** Makes an outside partner that answers every intent through the SDK. Returns its products' GTINs. */
export async function startBrand(parts: StopList, { url, tokens }: Demo, productCount: number): Promise<string[]> {
  const admin = { url, token: tokens.admin };
  const organizationId = accepted((await request(admin, PartnerInvite, { input: { name: BRAND } })).result).organization
    .id;
  const gtins = Array.from({ length: productCount }, (_, index) => `09521${String(index).padStart(8, "0")}`).map(
    (body) => body + checkDigit(body),
  );
  const products = gtins.map((barcode) => ({
    barcode,
    name: barcode,
    brand: BRAND,
    price: { minor: 1000, currency: "USD" },
  }));
  for (let start = 0; start < products.length; start += 1000)
    accepted(
      (
        await request(admin, ProductsImport, {
          input: { rows: products.slice(start, start + 1000), brands: [{ brand: BRAND, organizationId }] },
        })
      ).result,
    );

  const key = generateKey();
  const grant = await request(admin, ContractSign, {
    input: { organizationId, publicKey: key.x, tier: "regular" },
  });
  const stopping = new AbortController();
  const partner = new Partner({ url, chain: accepted(grant.result).chain, key, signal: stopping.signal });
  const after = await partner.intentCursor();

  async function answer(): Promise<void> {
    for await (const { pseudonym } of partner.intents({ after })) {
      // An offer that fails shows as a lost loop.
      partner
        .publishOffer({ pseudonym, title: "10% off", percentOff: 10, idempotencyKey: pseudonym })
        .catch(() => undefined);
    }
  }
  const answering = answer();
  parts.add({
    stop() {
      stopping.abort();
      return answering;
    },
  });
  return gtins;
}

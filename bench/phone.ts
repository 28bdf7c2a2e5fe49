import { randomUUID } from "node:crypto";
import { createClient } from "graphql-ws";
import WebSocket from "ws";
import { accepted, request } from "../client/index.ts";
import { CheckIn, Offers, type OffersSubscription, Scan, SignUp } from "../generated/operations/bench.ts";
import { SECOND } from "../platform/runtime/clock.ts";
import type { StopList } from "../platform/runtime/tasks.ts";
import type { Demo } from "../scripts/scratch-demo.ts";
import { BRAND } from "./brand.ts";

const LOST_AFTER = 10 * SECOND;

/** Scans the phone's next product, and gives the milliseconds until the brand's offer on it has arrived. Null if none does. */
export type Loop = () => Promise<number | null>;

export async function startPhone(parts: StopList, { url, stores }: Demo, gtins: readonly string[]): Promise<Loop> {
  const input = { email: `${randomUUID()}@example.com`, password: randomUUID() };
  const endpoint = { url, token: accepted((await request({ url }, SignUp, { input })).shopperSignUp).token.value };
  const visitId = accepted((await request(endpoint, CheckIn, { storeId: stores.west })).visitStart).visit.id;

  const socket = createClient({
    url: url.replace("http", "ws"),
    webSocketImpl: WebSocket,
    connectionParams: { authorization: `Bearer ${endpoint.token}` },
  });
  parts.add({ stop: async () => socket.dispose() });
  const awaited = new Map<string, () => void>();
  socket.subscribe<OffersSubscription>(
    { query: Offers.text, variables: { visitId } },
    {
      next({ data }) {
        const { issuer, product } = data?.offers.offer ?? {};
        if (product && issuer?.name === BRAND) awaited.get(product.gtin)?.();
      },
      error: () => undefined,
      complete: () => undefined,
    },
  );

  const unscanned = gtins.values();
  return async () => {
    const { value: barcode } = unscanned.next();
    if (!barcode) throw new Error("A phone has scanned every product. Give the brand more.");
    const start = performance.now();
    const arrival = new Promise<number | null>((resolve) => {
      const deadline = setTimeout(() => resolve(null), LOST_AFTER);
      awaited.set(barcode, () => {
        clearTimeout(deadline);
        resolve(performance.now() - start);
      });
    });
    const { product } = accepted((await request(endpoint, Scan, { visitId, barcode })).productScan);
    if (product.gtin !== barcode) throw new Error(`A scan of ${barcode} gave ${product.gtin}.`);
    return arrival.finally(() => awaited.delete(barcode));
  };
}

import { randomUUID } from "node:crypto";
import { accepted, delegate, generateKey } from "../client/index.ts";
import { signProof } from "../domain/grants/grant.ts";
import { BASKET_LIMITS } from "../domain/pricing/input.ts";
import { Quote, Settle } from "../generated/operations/bench.ts";
import { GrantExchange } from "../generated/operations/client.ts";
import { after, DAY } from "../platform/runtime/clock.ts";
import { type Brand, gtinOf } from "./brand.ts";
import type { Call } from "./http-client.ts";
import type { Installation } from "./installation.ts";
import { measureLatency } from "./measure.ts";

const LINES = 50;
const RUNS = 100;

export async function tillFigures({ url, stores, tokens }: Installation, call: Call): Promise<object> {
  const basket = {
    storeId: stores.west,
    lines: Array.from({ length: LINES }, (_, at) => ({ barcode: gtinOf(at * 37), quantity: 2 })),
  };
  function check({ total }: { total: { minor: number } }): void {
    if (total.minor !== LINES * 2000) throw new Error(`A basket came to ${total.minor}.`);
  }
  const settle = async (): Promise<void> =>
    check(
      accepted((await call(Settle, { input: { ...basket, idempotencyKey: randomUUID() } }, tokens.till)).basketSettle)
        .receipt,
    );
  async function sellByRest(count: number): Promise<void> {
    const response = await fetch(new URL("/pos/v1/sales", url), {
      method: "POST",
      headers: {
        authorization: `Bearer ${tokens.till}`,
        "content-type": "application/json",
        "idempotency-key": randomUUID(),
      },
      body: JSON.stringify({ lines: Array.from({ length: count }, (_, at) => ({ barcode: gtinOf(at), amount: 100 })) }),
    });
    const { total } = (await response.json()) as { total?: number };
    if (total !== count * 100) throw new Error(`A basket came to ${total}.`);
  }
  return {
    quote: await measureLatency(RUNS, async () =>
      check((await call(Quote, { input: basket }, tokens.till)).basketQuote),
    ),
    settle: await measureLatency(RUNS, settle),
    restSale: await measureLatency(RUNS, () => sellByRest(LINES)),
    largestRestSale: await measureLatency(10, () => sellByRest(BASKET_LIMITS.lines)),
  };
}

/** Times the exchange of a grant chain (root, partner, subcontractor) for a token, with a new proof each time. */
export async function grantFigures(brand: Brand, call: Call): Promise<object> {
  const key = generateKey();
  const chain = await delegate(brand.chain, brand.key, {
    holder: "Subcontractor",
    publicKey: key.x,
    rights: ["INTENTS_READ"],
    expiresAt: after(new Date(), DAY),
  });
  const proofs = await Promise.all(Array.from({ length: RUNS }, () => signProof(chain, key, new Date())));
  const exchange = async (): Promise<unknown> =>
    accepted((await call(GrantExchange, { input: { chain, proof: proofs.pop() ?? "" } })).grantExchange);
  return { links: chain.length, ...(await measureLatency(RUNS, exchange)) };
}

import { randomUUID } from "node:crypto";
import { accepted, delegate, generateKey } from "../client/index.ts";
import { Quote, Settle } from "../generated/operations/bench.ts";
import { GrantExchange } from "../generated/operations/client.ts";
import { signProof } from "../platform/grants/grant.ts";
import { after, DAY } from "../platform/runtime/clock.ts";
import { type Brand, gtinOf } from "./brand.ts";
import type { Call } from "./caller.ts";
import type { Chain } from "./chain.ts";
import { timesOf } from "./measure.ts";

const LINES = 50;
const RUNS = 100;

export async function tillFigures({ stores, tokens }: Chain, call: Call): Promise<object> {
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
  return {
    quote: await timesOf(RUNS, async () => check((await call(Quote, { input: basket }, tokens.till)).basketQuote)),
    settle: await timesOf(RUNS, settle),
  };
}

/** Trades a chain of the root's, the partner's and a subcontractor's links for a token, with a new proof each time. */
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
  return { links: chain.length, ...(await timesOf(RUNS, exchange)) };
}

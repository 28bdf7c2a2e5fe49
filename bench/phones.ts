import { createClient } from "graphql-ws";
import WebSocket from "ws";
import { accepted, RefusedError } from "../client/index.ts";
import { Offers, type OffersSubscription, Scan } from "../generated/operations/bench.ts";
import { SECOND } from "../platform/runtime/clock.ts";
import type { StopList, Stoppable } from "../platform/runtime/tasks.ts";
import { gtinOf, OFFER_TITLE } from "./brand.ts";
import { tokenOf, visitOf } from "./fill.ts";
import { type Call, httpClientFor } from "./http-client.ts";
import type { Installation } from "./installation.ts";

const LOST_AFTER = 20 * SECOND;
const CONNECTING_AT_ONCE = 200;
/** A prime, so a phone scans every product in the catalogue before it scans one again. */
const STRIDE = 7919;

/** `shed`: the server refused the scan as overload. `lost`: the server accepted the scan, but no offer arrived. */
export type LoopOutcome = "arrived" | "shed" | "lost";

/** One shopper's phone, with an open socket that is subscribed to the visit's offers. */
export class Phone implements Stoppable {
  readonly stop: () => Promise<void>;
  readonly #shopper: number;
  readonly #call: Call;
  readonly #awaited = new Map<string, () => void>();

  constructor(url: string, call: Call, shopper: number) {
    this.#shopper = shopper;
    this.#call = call;
    const socket = createClient({
      url: url.replace("http", "ws"),
      webSocketImpl: WebSocket,
      connectionParams: { authorization: `Bearer ${tokenOf(shopper)}` },
    });
    this.stop = async () => socket.dispose();
    socket.subscribe<OffersSubscription>(
      { query: Offers.text, variables: { visitId: visitOf(shopper) } },
      {
        next: ({ data }) => {
          const { title, product } = data?.offers.offer ?? {};
          if (product && title === OFFER_TITLE) this.#awaited.get(product.gtin)?.();
        },
        error: (cause) => console.error("A phone lost its subscription:", cause),
        complete: () => undefined,
      },
    );
  }

  async loop(barcode: string): Promise<LoopOutcome> {
    let deadline: NodeJS.Timeout | undefined;
    const arrival = new Promise<LoopOutcome>((resolve) => {
      deadline = setTimeout(resolve, LOST_AFTER, "lost");
      this.#awaited.set(barcode, () => resolve("arrived"));
    });
    try {
      const { productScan } = await this.#call(
        Scan,
        { visitId: visitOf(this.#shopper), barcode },
        tokenOf(this.#shopper),
      );
      const { product } = accepted(productScan);
      if (product.gtin !== barcode || product.price?.minor !== 1000)
        throw new Error(`A scan of ${barcode} gave ${JSON.stringify(product)}.`);
      return await arrival;
    } catch (error) {
      if (error instanceof RefusedError && error.code === "OVERLOADED") return "shed";
      throw error;
    } finally {
      clearTimeout(deadline);
      this.#awaited.delete(barcode);
    }
  }
}

/**
 * Connects `count` phones, from shopper number `first`, and waits until the store subgraph has all their subscriptions.
 */
export async function connectPhones(
  parts: StopList,
  installation: Installation,
  first: number,
  count: number,
): Promise<Phone[]> {
  const listeners = async (): Promise<number> => (await installation.metrics())("aislewise_store_listeners");
  const call = httpClientFor(parts, installation.url);
  const before = await listeners();
  const phones = [] as Phone[];
  parts.add({ stop: async () => void (await Promise.all(phones.map((phone) => phone.stop()))) });
  while (phones.length < count) {
    for (let more = Math.min(CONNECTING_AT_ONCE, count - phones.length); more > 0; more--)
      phones.push(new Phone(installation.url, call, first + phones.length));
    await waitUntil(async () => (await listeners()) >= before + phones.length);
  }
  return phones;
}

export async function waitUntil(condition: () => Promise<boolean>): Promise<void> {
  const deadline = performance.now() + LOST_AFTER;
  while (!(await condition())) {
    if (performance.now() > deadline) throw new Error(`The benchmark waited in vain for ${condition}.`);
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
}

export type Loop = () => Promise<LoopOutcome>;

/** Each call uses the next phone, and scans a product that is new to that phone's visit. */
export function roundRobinLoop(phones: readonly Phone[], products: number): Loop {
  let turn = 0;
  return async () => {
    const phone = turn % phones.length;
    const round = Math.floor(turn++ / phones.length);
    return phones[phone]?.loop(gtinOf((round * STRIDE + phone * 199) % products)) ?? "lost";
  };
}

import { createClient } from "graphql-ws";
import WebSocket from "ws";
import { accepted, RefusedError } from "../client/index.ts";
import { Offers, type OffersSubscription, Scan } from "../generated/operations/bench.ts";
import { SECOND } from "../platform/runtime/clock.ts";
import type { StopList, Stoppable } from "../platform/runtime/tasks.ts";
import { gtinOf, OFFER_TITLE } from "./brand.ts";
import { tokenOf, visitOf } from "./fill.ts";
import { type Call, callerOf } from "./http-client.ts";
import type { Chain } from "./installation.ts";

const LOST_AFTER = 20 * SECOND;
const CONNECTING_AT_ONCE = 200;
/** It shares no factor with the size of a catalogue, so that a phone goes through all of it before it repeats itself. */
const STRIDE = 7919;

/** A loop is shed when its scan is turned away as too much, and lost when an acknowledged scan gets no offer. */
export type Ending = "arrived" | "shed" | "lost";

/** One shopper's phone, with its socket open and its visit's offers subscribed. */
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

  async loop(barcode: string): Promise<Ending> {
    let deadline: NodeJS.Timeout | undefined;
    const arrival = new Promise<Ending>((resolve) => {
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

/** Connects the phones of so many shoppers, and waits until the store has each of them as a listener. */
export async function connectPhones(parts: StopList, chain: Chain, first: number, count: number): Promise<Phone[]> {
  const listeners = async (): Promise<number> => (await chain.metrics())("aislewise_store_listeners");
  const call = callerOf(parts, chain.url);
  const before = await listeners();
  const phones = [] as Phone[];
  parts.add({ stop: async () => void (await Promise.all(phones.map((phone) => phone.stop()))) });
  while (phones.length < count) {
    for (let more = Math.min(CONNECTING_AT_ONCE, count - phones.length); more > 0; more--)
      phones.push(new Phone(chain.url, call, first + phones.length));
    await until(async () => (await listeners()) >= before + phones.length);
  }
  return phones;
}

export async function until(holds: () => Promise<boolean>): Promise<void> {
  const deadline = performance.now() + LOST_AFTER;
  while (!(await holds())) {
    if (performance.now() > deadline) throw new Error(`The benchmark waited in vain for ${holds}.`);
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
}

export type Loop = () => Promise<Ending>;

/** The phones take turns, each with a product that is new to its visit. */
export function inTurn(phones: readonly Phone[], products: number): Loop {
  let turn = 0;
  return async () => {
    const phone = turn % phones.length;
    const round = Math.floor(turn++ / phones.length);
    return phones[phone]?.loop(gtinOf((round * STRIDE + phone * 199) % products)) ?? "lost";
  };
}

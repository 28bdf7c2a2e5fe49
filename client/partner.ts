import type { ShopperFacts as Facts } from "../domain/campaigns/shopper-conditions.ts";
import {
  CampaignOfferPublish,
  type CampaignOfferPublishInput,
  IntentCampaigns,
  type IntentCampaignsQuery,
  IntentCursor,
  Intents,
  type IntentsSubscription,
  OfferPublish,
  type OfferPublishInput,
  RenewedIntentCursor,
  ShopperFacts,
} from "../generated/operations/client.ts";
import { pause } from "../platform/runtime/tasks.ts";
import type { Operation } from "../platform/transport/operation.ts";
import { accepted, RefusedError } from "./errors.ts";
import { type Endpoint, request } from "./request.ts";
import { subscribeOnce } from "./socket.ts";
import { type Credentials, TokenSource } from "./tokens.ts";

export type Intent = IntentsSubscription["intents"];

export interface IntentsOptions {
  /** The cursor to resume from. */
  after?: string;
  /** Called with each renewed cursor, to keep instead of the last intent's, which expires while no other comes. */
  onCursor?(cursor: string): unknown;
}

const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 5000;

/** A partner's connection to a chain. It renews its tokens, and resumes its subscriptions where they broke off. */
export class Partner {
  readonly #url: string;
  readonly #signal: AbortSignal;
  readonly #tokens: TokenSource;

  constructor(credentials: Credentials) {
    this.#url = credentials.url;
    this.#signal = credentials.signal ?? new AbortController().signal;
    this.#tokens = new TokenSource(credentials);
  }

  /** Sends any query or mutation. */
  async request<Result, Variables>(operation: Operation<Result, Variables>, variables: Variables): Promise<Result> {
    try {
      return await request(await this.#endpoint(), operation, variables);
    } catch (error) {
      if (!this.#forgetEndedToken(error)) throw error;
      return request(await this.#endpoint(), operation, variables);
    }
  }

  /** Where the intents channel now ends. */
  async intentCursor(): Promise<string> {
    return (await this.request(IntentCursor, {})).intentCursor;
  }

  /**
   * Every intent after the cursor, or from now on, in order. It rides out lost connections and restarts, ends with the
   * signal, and throws a `RefusedError` only when trying again is of no use, as when the grant has been revoked.
   */
  async *intents(options: IntentsOptions = {}): AsyncGenerator<Intent> {
    let { after } = options;
    for (let wait = FIRST_RETRY_MS; !this.#signal.aborted; wait = Math.min(2 * wait, LONGEST_RETRY_MS)) {
      const fresh = after
        ? await this.#renewed(after)
        : await this.intentCursor().catch((error: unknown) => this.#rideOut(error));
      if (this.#signal.aborted) return;
      if (fresh && fresh !== after) await options.onCursor?.(fresh);
      after = fresh;
      if (after) {
        try {
          const results = subscribeOnce<IntentsSubscription>(await this.#endpoint(), Intents.text, { after });
          for await (const { data, errors } of results) {
            if (!data || errors?.[0]) throw RefusedError.from(errors?.[0] ?? { message: "The event is empty." });
            yield data.intents;
            after = data.intents.cursor;
            wait = FIRST_RETRY_MS;
          }
        } catch (error) {
          this.#rideOut(error);
        }
      }
      // The jitter keeps all of a restarted server's clients from coming back at once.
      await pause(wait * (0.5 + Math.random() / 2), this.#signal);
    }
  }

  /** The segment of an intent's shopper. Null unless the grant and the shopper both allow it. */
  async segmentOf(pseudonym: string): Promise<string | null> {
    return (await this.factsAbout(pseudonym, { segment: true, purchases: false })).segment;
  }

  /** Asks the privacy gate for what is wanted, and nothing else. What it withholds is null. */
  async factsAbout(pseudonym: string, wanted: Record<keyof Facts, boolean>): Promise<Facts> {
    const { profile } = await this.request(ShopperFacts, { pseudonym, ...wanted });
    const purchases = profile?.purchases?.map(({ brandHandle = null, categoryHandle = null, ...line }) => ({
      ...line,
      brandHandle,
      categoryHandle,
    }));
    return { segment: profile?.segment ?? null, purchases: purchases ?? null };
  }

  /** The partner's live campaigns that answer an intent, with their conditions on the shopper, which are its to check. */
  async campaignsFor(pseudonym: string): Promise<IntentCampaignsQuery["intentCampaigns"]> {
    return (await this.request(IntentCampaigns, { pseudonym })).intentCampaigns;
  }

  async publishCampaignOffer(input: CampaignOfferPublishInput): Promise<{ id: string; expiresAt: string }> {
    return accepted((await this.request(CampaignOfferPublish, { input })).campaignOfferPublish).offer;
  }

  async publishOffer(input: OfferPublishInput): Promise<{ id: string; expiresAt: string }> {
    return accepted((await this.request(OfferPublish, { input })).offerPublish).offer;
  }

  /** An older server cannot renew a cursor. If anything else is wrong, the subscription that follows reports it. */
  #renewed(after: string): Promise<string> {
    return this.request(RenewedIntentCursor, { after }).then(
      ({ intentCursor }) => intentCursor,
      () => after,
    );
  }

  /** Throws the error again unless another try can help. */
  #rideOut(error: unknown): undefined {
    if (error instanceof RefusedError && !error.transient) throw error;
    this.#forgetEndedToken(error);
  }

  async #endpoint(): Promise<Endpoint> {
    return { url: this.#url, token: await this.#tokens.get(), signal: this.#signal };
  }

  #forgetEndedToken(error: unknown): boolean {
    const ended = error instanceof RefusedError && error.code === "UNAUTHENTICATED";
    if (ended) this.#tokens.forget();
    return ended;
  }
}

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
  /**
   * Called with each renewed cursor. Store it in place of the last intent's cursor, which expires if no intents arrive
   * for a long time.
   */
  onCursor?(cursor: string): unknown;
}

const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 5000;

/** A partner's connection to a retailer. It renews its tokens, and resumes interrupted subscriptions. */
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

  /** A cursor for the current end of the intents channel. */
  async intentCursor(): Promise<string> {
    return (await this.request(IntentCursor, {})).intentCursor;
  }

  /**
   * Yields every intent after the cursor, or from now on, in order. It reconnects after lost connections and server
   * restarts, and ends when the signal aborts. It throws a `RefusedError` only if retrying cannot help, for example
   * when the grant has been revoked.
   */
  async *intents(options: IntentsOptions = {}): AsyncGenerator<Intent> {
    let { after } = options;
    for (let retryMs = FIRST_RETRY_MS; !this.#signal.aborted; retryMs = Math.min(2 * retryMs, LONGEST_RETRY_MS)) {
      const resumeFrom = after
        ? await this.#renewCursor(after)
        : await this.intentCursor().catch((error: unknown) => this.#throwUnlessRetryable(error));
      if (this.#signal.aborted) return;
      if (resumeFrom && resumeFrom !== after) await options.onCursor?.(resumeFrom);
      after = resumeFrom;
      if (after) {
        try {
          const results = subscribeOnce<IntentsSubscription>(await this.#endpoint(), Intents.text, { after });
          for await (const { data, errors } of results) {
            if (!data || errors?.[0]) throw RefusedError.from(errors?.[0] ?? { message: "The event is empty." });
            yield data.intents;
            after = data.intents.cursor;
            retryMs = FIRST_RETRY_MS;
          }
        } catch (error) {
          this.#throwUnlessRetryable(error);
        }
      }
      // The jitter stops all clients of a restarted server from reconnecting at the same moment.
      await pause(retryMs * (0.5 + Math.random() / 2), this.#signal);
    }
  }

  /** The segment of an intent's shopper. Null unless the grant and the shopper both allow it. */
  async segmentOf(pseudonym: string): Promise<string | null> {
    return (await this.factsAbout(pseudonym, { segment: true, purchases: false })).segment;
  }

  /** Asks the privacy gate for the wanted facts only. A fact that the gate withholds is null. */
  async factsAbout(pseudonym: string, wanted: Record<keyof Facts, boolean>): Promise<Facts> {
    const { profile } = await this.request(ShopperFacts, { pseudonym, ...wanted });
    const purchases = profile?.purchases?.map(({ brandHandle = null, categoryHandle = null, ...line }) => ({
      ...line,
      brandHandle,
      categoryHandle,
    }));
    return { segment: profile?.segment ?? null, purchases: purchases ?? null };
  }

  /**
   * The partner's live campaigns that match an intent. The partner must check their conditions on the shopper itself.
   */
  async campaignsFor(pseudonym: string): Promise<IntentCampaignsQuery["intentCampaigns"]> {
    return (await this.request(IntentCampaigns, { pseudonym })).intentCampaigns;
  }

  async publishCampaignOffer(input: CampaignOfferPublishInput): Promise<{ id: string; expiresAt: string }> {
    return accepted((await this.request(CampaignOfferPublish, { input })).campaignOfferPublish).offer;
  }

  async publishOffer(input: OfferPublishInput): Promise<{ id: string; expiresAt: string }> {
    return accepted((await this.request(OfferPublish, { input })).offerPublish).offer;
  }

  /**
   * Falls back to the given cursor, as an older server cannot renew one. The subscription reports any other problem.
   */
  #renewCursor(after: string): Promise<string> {
    return this.request(RenewedIntentCursor, { after }).then(
      ({ intentCursor }) => intentCursor,
      () => after,
    );
  }

  /** Rethrows the error unless retrying can help. */
  #throwUnlessRetryable(error: unknown): undefined {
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

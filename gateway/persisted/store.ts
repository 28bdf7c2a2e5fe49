import { randomInt } from "node:crypto";
import { Lexer, Source, TokenKind } from "graphql";
import { LRUCache } from "lru-cache";
import type { RequestContext } from "../../platform/transport/subgraph.ts";

const STORE_LIMITS = {
  bytesOfText: 2 ** 16,
  textsPerClient: 200,
  bytesPerClient: 2 ** 19,
  clients: 20_000,
  bytes: 2 ** 25,
};

/**
 * When the store is emptied, and how far, as shares of its limits. Both are drawn anew each time. With fixed shares, a
 * caller could fill the store exactly, and then tell from its own lost texts when somebody else sends a text, and how long
 * that is. The highest share leaves room for one more client, so the cache itself never has to evict.
 */
const SHARES = { fullAt: [0.75, 0.98], emptiedTo: [0.5, 0.7] } as const;

const randomShare = ([least, most]: readonly [number, number]): number =>
  least + ((most - least) * randomInt(2 ** 40)) / 2 ** 40;

export type Client = Pick<RequestContext, "caller" | "address">;

/**
 * The texts that clients have sent with their hashes. Each client has its own. If they were shared, anyone could ask
 * whether a text had been sent, such as one that names a barcode or accepts an offer, and so watch what shoppers do.
 */
export class TextStore {
  /** Each inner map goes from hash to text, and begins with the text that was used longest ago. */
  readonly #byClient = new LRUCache<string, Map<string, string>>({
    max: STORE_LIMITS.clients,
    maxSize: STORE_LIMITS.bytes,
  });
  #fullAt = randomShare(SHARES.fullAt);

  get(client: Client, hash: string): string | undefined {
    const texts = this.#byClient.get(keyOf(client));
    const text = texts?.get(hash);
    if (texts && text !== undefined) putLast(texts, hash, text);
    return text;
  }

  /** Does nothing with a text that may not be kept. Its client then has to send it each time. */
  add(client: Client, hash: string, text: string): void {
    if (Buffer.byteLength(text) > STORE_LIMITS.bytesOfText) return;
    // Strangers share an address, for instance on a store's Wi-Fi.
    if (client.caller.kind === "ANONYMOUS" && mayHoldData(text)) return;

    const key = keyOf(client);
    const texts = this.#byClient.get(key) ?? new Map<string, string>();
    putLast(texts, hash, text);
    let size = [...texts].reduce((sum, entry) => sum + bytesOf(entry), 0);
    for (const oldest of texts) {
      if (texts.size <= STORE_LIMITS.textsPerClient && size <= STORE_LIMITS.bytesPerClient) break;
      texts.delete(oldest[0]);
      size -= bytesOf(oldest);
    }
    // The cache would not notice the new size of a value that it already has.
    this.#byClient.delete(key);
    this.#byClient.set(key, texts, { size });
    if (this.#fill() < this.#fullAt) return;
    for (const emptiedTo = randomShare(SHARES.emptiedTo); this.#fill() > emptiedTo; ) this.#byClient.pop();
    this.#fullAt = randomShare(SHARES.fullAt);
  }

  #fill(): number {
    return Math.max(this.#byClient.size / STORE_LIMITS.clients, this.#byClient.calculatedSize / STORE_LIMITS.bytes);
  }
}

/** Unlike the rate limits, this keeps the holders under one contract apart: they may be competitors. */
const keyOf = ({ caller, address }: Client): string => `${caller.kind} ${caller.id || address}`;

const bytesOf = ([hash, text]: [string, string]): number => hash.length + Buffer.byteLength(text);

function putLast(texts: Map<string, string>, hash: string, text: string): void {
  texts.delete(hash);
  texts.set(hash, text);
}

/** Whether a document has a string or a number written into it. A whole number as short as a page size is harmless. */
function mayHoldData(text: string): boolean {
  const lexer = new Lexer(new Source(text));
  try {
    for (let token = lexer.advance(); token.kind !== TokenKind.EOF; token = lexer.advance()) {
      const { kind, value } = token;
      if (kind === TokenKind.STRING || kind === TokenKind.BLOCK_STRING || kind === TokenKind.FLOAT) return true;
      if (kind === TokenKind.INT && value.length > 3) return true;
    }
    return false;
  } catch {
    return true;
  }
}

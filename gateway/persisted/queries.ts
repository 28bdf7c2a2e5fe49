import { createHash } from "node:crypto";
import { z } from "zod";
import { Rejection } from "../limits/rejection.ts";
import type { Traffic } from "../limits/traffic.ts";
import type { Manifest } from "./manifest.ts";
import { type Client, TextStore } from "./store.ts";

const extension = z.object({ version: z.literal(1), sha256Hash: z.string().min(1) });

export interface PersistedQuery {
  /** It has passed no check yet. Admit it like any text that a client sends. */
  query: string;
  /** Call this once the text has been admitted, so that the client can send only its hash next time. */
  remember(): void;
}

/** Apollo's automatic persisted queries: a client sends a query's hash, and sends its text only when asked to. */
export class PersistedQueries {
  readonly #manifest: Manifest;
  readonly #traffic: Traffic;
  readonly #store = new TextStore();

  constructor(manifest: Manifest, traffic: Traffic) {
    this.#manifest = manifest;
    this.#traffic = traffic;
  }

  /** Returns null if the request is not a persisted query. Throws a `Rejection` if it has no text that can be run. */
  resolve({ query, extensions }: { query?: unknown; extensions?: unknown }, client: Client): PersistedQuery | null {
    const sent = (extensions as { persistedQuery?: unknown } | null | undefined)?.persistedQuery;
    if (sent === undefined || sent === null) return null;
    const found = this.#find(query ?? "", sent, client);
    if (!(found instanceof Rejection)) return found;
    // A request is counted when it is admitted, and this one never will be.
    this.#traffic.countRequest(client);
    throw found;
  }

  #find(query: unknown, sent: unknown, client: Client): PersistedQuery | Rejection {
    const id = extension.safeParse(sent).data?.sha256Hash;
    if (!id) return new Rejection("BAD_REQUEST", "extensions.persistedQuery must have version 1 and a sha256Hash.");
    if (typeof query !== "string") return new Rejection("BAD_REQUEST", "GraphQL queries must be strings.");

    // Apollo's socket link sends a text beside the manifest's id, and may print it differently from the manifest.
    const listed = this.#manifest.get(id);
    if (listed !== undefined) return { query: query || listed, remember: () => undefined };

    const hash = id.toLowerCase();
    if (!query) {
      const known = this.#store.get(client, hash);
      if (known !== undefined) return { query: known, remember: () => undefined };
      // Apollo's mobile clients and urql look for exactly this message.
      return new Rejection("PERSISTED_QUERY_NOT_FOUND", "PersistedQueryNotFound");
    }
    const actual = createHash("sha256").update(query).digest("hex");
    if (actual !== hash)
      return new Rejection("PERSISTED_QUERY_HASH_MISMATCH", "The sha256Hash is not the SHA-256 of the query's text.");
    return { query, remember: () => this.#store.add(client, actual, query) };
  }
}

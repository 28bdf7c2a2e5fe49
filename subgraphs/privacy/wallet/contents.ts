// Loads and stores a wallet, which is one encrypted JSON document. Its rules are stored separately, as choices.
import { LRUCache } from "lru-cache";
import { Graph } from "../../../domain/rdf/graph.ts";
import { type InferenceRule, infer, type OnInferred } from "../../../domain/rdf/infer.ts";
import type { Triple } from "../../../domain/rdf/triples.ts";
import type { ResourceKind, ResourceTier } from "../../../generated/schema/privacy.ts";
import { randomCode } from "../../../platform/crypto/codes.ts";
import { Refusal } from "../../../platform/errors/refusal.ts";
import { singleton } from "../../../platform/subgraph/loaders.ts";
import type { Runtime } from "../runtime.ts";
import { BASE_FACTS, BASE_RULES } from "./ontology.ts";

const INFERENCE_LIMITS = { triples: 20_000, steps: 1_000_000 };
const MAX_ENTRIES = 200;
const MAX_BYTES = 2 ** 22;
/** For the entries of one kind from one other writer, so that no writer can use up the space of the owner or others. */
const MAX_WRITTEN_BYTES = 2 ** 17;

/**
 * How someone other than the owner reaches a wallet. "code" is the wallet's address or its organisation's id. The other
 * form is the address that one wallet agent has for the wallet.
 */
export type AccessRoute = "code" | `agent/${string}`;

interface Entry {
  id: string;
  label: string;
  /** Missing in entries from data format 1, which did not record writers. */
  writtenBy?: "owner" | AccessRoute;
}

export interface Knowledge extends Entry {
  triples: Triple[];
  rule?: InferenceRule;
}

/** Supplies facts on demand: those that match `supplies`, once it has facts that match `given`. */
export interface Resource {
  id: string;
  label: string;
  kind: ResourceKind;
  tier: ResourceTier;
  priority: number;
  supplies: Triple[];
  given: Triple[];
  url: string | null;
  /** For each variable, a JSON pointer into the service's response. */
  bindings: Record<string, string>;
  calendar: string | null;
  cacheSeconds: number;
}

export interface Appointment extends Entry {
  startsAt: string;
  endsAt: string;
}

export type Contents = {
  knowledge: Knowledge[];
  resources: Resource[];
  appointments: Appointment[];
};

export interface Wallet extends Contents {
  ownerId: string;
  /** Null until the owner first opens the wallet. */
  address: string | null;
  revision: number;
  /** The stated facts, and all facts that are inferred from them. */
  core: Graph;
}

/** Picks the entries out of a wallet. They are stored and exported in this order. */
export function contentsOf({ knowledge, resources, appointments }: Contents): Contents {
  return { knowledge, resources, appointments } satisfies Record<keyof Contents, unknown>;
}

export const walletCache: (runtime: Runtime) => LRUCache<string, Wallet> = singleton(
  () => new LRUCache({ maxSize: 500_000, sizeCalculation: ({ core }) => core.triples.length + 100 }),
);

/** Loads a wallet, from the cache if that is up to date. An owner who has none gets an empty wallet. */
export async function walletOf(runtime: Runtime, ownerId: string): Promise<Wallet> {
  const { db, vault } = runtime;
  const wallets = walletCache(runtime);
  const cached = wallets.get(ownerId);
  const [row] = await db.$queryRaw<{ address: string; revision: number; sealed: string | null }[]>`
    SELECT address, revision,
      -- The contents are fetched only if the cached wallet is missing or out of date.
      CASE WHEN (address, revision) IS DISTINCT FROM (${cached?.address}, ${cached?.revision}::int)
        THEN sealed END AS sealed
    FROM "Wallet" WHERE "ownerId" = ${ownerId}`;
  if (cached && row && !row.sealed) return cached;
  const stored = row?.sealed
    ? (JSON.parse(vault.open(row.sealed, ownerId)) as Contents & { core: Triple[] })
    : { knowledge: [], resources: [], appointments: [], core: BASE_FACTS };
  const wallet = {
    ...stored,
    ownerId,
    address: row?.address ?? null,
    revision: row?.revision ?? 0,
    core: new Graph(stored.core),
  };
  if (row) wallets.set(ownerId, wallet);
  else wallets.delete(ownerId);
  return wallet;
}

export function inferCore(knowledge: readonly Knowledge[], onInferred?: OnInferred): Promise<Triple[]> {
  const stated = [...BASE_FACTS, ...knowledge.flatMap(({ triples }) => triples)];
  return infer(stated, [...BASE_RULES, ...knowledge.flatMap(({ rule }) => rule ?? [])], INFERENCE_LIMITS, onInferred);
}

function requireRoom(entries: readonly Entry[]): void {
  const writerOf = (entry: Entry): string => entry.writtenBy ?? "owner";
  for (const writer of new Set(entries.map(writerOf))) {
    const own = entries.filter((entry) => writerOf(entry) === writer);
    if (own.length > MAX_ENTRIES)
      throw new Refusal("LIMIT_EXCEEDED", `A wallet holds ${MAX_ENTRIES} entries of a kind from one writer.`);
    if (writer !== "owner" && JSON.stringify(own).length > MAX_WRITTEN_BYTES)
      throw new Refusal("LIMIT_EXCEEDED", `A wallet holds ${MAX_WRITTEN_BYTES} characters of a kind from one writer.`);
  }
}

/**
 * Applies a change, and tries again if another request changed the wallet meanwhile. If the knowledge changes, the core
 * is inferred again from the start, so removing a fact also removes what followed from it.
 */
export async function changeWallet(
  runtime: Runtime,
  ownerId: string,
  change: (contents: Contents) => Partial<Contents>,
): Promise<Wallet> {
  const { db, vault } = runtime;
  for (;;) {
    const wallet = await walletOf(runtime, ownerId);
    const contents = contentsOf({ ...wallet, ...change(wallet) });
    for (const entries of Object.values(contents)) requireRoom(entries);
    const core = contents.knowledge === wallet.knowledge ? wallet.core.triples : await inferCore(contents.knowledge);
    const json = JSON.stringify({ ...contents, core });
    if (json.length > MAX_BYTES) throw new Refusal("LIMIT_EXCEEDED", `A wallet holds ${MAX_BYTES} characters.`);

    const data = { revision: wallet.revision + 1, sealed: vault.seal(json, ownerId) };
    const { count } = wallet.address
      ? await db.wallet.updateMany({ where: { ownerId, revision: wallet.revision }, data })
      : await db.wallet.createMany({ data: { ownerId, address: randomCode(16), ...data }, skipDuplicates: true });
    if (count === 1) return walletOf(runtime, ownerId);
  }
}

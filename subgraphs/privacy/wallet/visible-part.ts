// What others write to a wallet could mark it. So it shows only to those who reach the wallet as the writer did, and to the chain.

import { Graph } from "../../../domain/rdf/graph.ts";
import { type Caller, RETAILER } from "../../../platform/access/caller.ts";
import { WALLET_PURPOSES } from "../profile/consent/covers.ts";
import { type AccessRoute, type Appointment, inferCore, type Knowledge, type Wallet } from "./contents.ts";

/** How the label of what someone else wrote begins. */
export const WRITTEN_FOR_YOU = "Written for you: ";

/** Who is reading: the chain itself, a partner that has no address for the wallet, or someone who has one. */
export type Reader = "retailer" | "pseudonym" | AccessRoute;

export const accessRouteOf = (agentId: string | undefined): AccessRoute => (agentId ? `agent/${agentId}` : "code");

export function readerOf(caller: Caller, { purpose, agentId }: { purpose: string; agentId?: string }): Reader {
  if (caller.organizationId === RETAILER) return "retailer";
  return WALLET_PURPOSES.includes(purpose) ? accessRouteOf(agentId) : "pseudonym";
}

export function isHiddenFrom(reader: Reader, entry: Knowledge | Appointment): boolean {
  if (reader === "retailer" || entry.writtenBy === "owner") return false;
  if (entry.writtenBy) return entry.writtenBy !== reader;
  // An entry from before writers were recorded. Appointments and this label have only ever come from `walletWrite`.
  return reader === "pseudonym" && (!("triples" in entry) || entry.label.startsWith(WRITTEN_FOR_YOU));
}

/** An entry lives as long as its wallet stays in the cache. */
const partCache = new WeakMap<Wallet, Map<Reader, Promise<Wallet>>>();

/** The wallet as it would be if the hidden entries had never been written. So nothing can follow from them, by any route. */
export async function visiblePart(reader: Reader, wallet: Wallet): Promise<Wallet> {
  if (![...wallet.knowledge, ...wallet.appointments].some((entry) => isHiddenFrom(reader, entry))) return wallet;
  const partsByReader = partCache.get(wallet) ?? new Map<Reader, Promise<Wallet>>();
  const part = partsByReader.get(reader) ?? withoutHidden(reader, wallet);
  partCache.set(wallet, partsByReader.set(reader, part));
  return part;
}

async function withoutHidden(reader: Reader, wallet: Wallet): Promise<Wallet> {
  const knowledge = wallet.knowledge.filter((entry) => !isHiddenFrom(reader, entry));
  return {
    ...wallet,
    knowledge,
    appointments: wallet.appointments.filter((entry) => !isHiddenFrom(reader, entry)),
    core: knowledge.length === wallet.knowledge.length ? wallet.core : new Graph(await inferCore(knowledge)),
  };
}

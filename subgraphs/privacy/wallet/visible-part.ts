// A partner could write a unique value to a wallet, and look for it under a pseudonym to identify the shopper. So what
// others write is visible only to the retailer, and to readers who use the same access route as the writer.

import { Graph } from "../../../domain/rdf/graph.ts";
import { type Caller, RETAILER } from "../../../platform/access/caller.ts";
import { WALLET_PURPOSES } from "../profile/consent/combine-choices.ts";
import { type AccessRoute, type Appointment, inferCore, type Knowledge, type Wallet } from "./contents.ts";

/** The start of the label of facts that were added with `walletWrite`. */
export const WRITTEN_FOR_YOU = "Written for you: ";

/** Who is reading: the retailer, a partner that has no address for the wallet, or someone who has an address. */
export type Reader = "retailer" | "pseudonym" | AccessRoute;

export const accessRouteOf = (agentId: string | undefined): AccessRoute => (agentId ? `agent/${agentId}` : "code");

export function readerOf(caller: Caller, { purpose, agentId }: { purpose: string; agentId?: string }): Reader {
  if (caller.organizationId === RETAILER) return "retailer";
  return WALLET_PURPOSES.includes(purpose) ? accessRouteOf(agentId) : "pseudonym";
}

function isHiddenFrom(reader: Reader, entry: Knowledge | Appointment): boolean {
  if (reader === "retailer" || entry.writtenBy === "owner") return false;
  if (entry.writtenBy) return entry.writtenBy !== reader;
  // The entry is from data format 1, which did not record writers. Only `walletWrite` creates appointments, and labels
  // with this start.
  return reader === "pseudonym" && (!("triples" in entry) || entry.label.startsWith(WRITTEN_FOR_YOU));
}

/** An entry lives as long as its wallet stays in the wallet cache. */
const partCache = new WeakMap<Wallet, Map<Reader, Promise<Wallet>>>();

/** The wallet as if the entries hidden from this reader had never been written, so nothing is inferred from them. */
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

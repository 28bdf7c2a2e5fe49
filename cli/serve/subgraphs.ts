import type { KeyRing } from "../../platform/crypto/keys.ts";
import { provisionDatabase } from "../../platform/database/provision.ts";
import type { StopList } from "../../platform/runtime/tasks.ts";
import { perSubgraph, SUBGRAPH_NAMES, type SubgraphName } from "../../platform/subgraph/names.ts";
import type { RunningSubgraph, Surroundings } from "../../platform/subgraph/service.ts";
import { remoteSubgraph } from "../../platform/transport/http-client.ts";
import type { Subgraph, Subgraphs } from "../../platform/transport/subgraph.ts";
import { startIdentity } from "../../subgraphs/identity/index.ts";
import { startManufacturer } from "../../subgraphs/manufacturer/index.ts";
import { startPrivacy } from "../../subgraphs/privacy/index.ts";
import { startStore } from "../../subgraphs/store/index.ts";
import { runs, type Settings } from "./settings.ts";

type Wiring = Settings & { gatewayUrl: string; databaseUrl: string | undefined };

const STARTERS: Record<SubgraphName, (surroundings: Surroundings, settings: Wiring) => Promise<RunningSubgraph>> = {
  store: startStore,
  manufacturer: startManufacturer,
  identity: startIdentity,
  privacy: startPrivacy,
};

/** Starts the subgraphs that this process runs, and connects to the others. Their callers cannot tell which is which. */
export async function startSubgraphs(
  parts: StopList,
  settings: Wiring,
  shared: Omit<Surroundings, "databaseUrl" | "peers">,
): Promise<Subgraphs> {
  const started = new Map<SubgraphName, Subgraph>();
  // They call each other, so each is given the others before all have started.
  const peers = perSubgraph((name): Subgraph => {
    const target = (): Subgraph => started.get(name) ?? notStarted(name);
    return {
      execute: async (request, from) => target().execute(request, from),
      subscribe: async (request, from) => target().subscribe(request, from),
    };
  });

  for (const name of SUBGRAPH_NAMES) {
    const subgraph = runs(settings, name)
      ? await STARTERS[name]({ ...shared, peers, databaseUrl: await databaseOf(name, settings, shared.keys) }, settings)
      : remoteSubgraph(name, new URL(settings.subgraphUrl[name] ?? "").origin, shared.keys);
    started.set(name, parts.add(subgraph));
  }
  return peers;
}

export function databaseName(settings: Settings, name: SubgraphName): string {
  return `${settings.databasePrefix}_${name}`;
}

async function databaseOf(name: SubgraphName, settings: Wiring, keys: KeyRing): Promise<string> {
  return (
    settings.subgraphDatabase[name] ?? provisionDatabase(settings.databaseUrl ?? "", databaseName(settings, name), keys)
  );
}

function notStarted(name: SubgraphName): never {
  throw new Error(`The ${name} subgraph has not started yet.`);
}

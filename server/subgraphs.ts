import type { KeyRing } from "../platform/crypto/keys.ts";
import { requireOpenable, withConnection } from "../platform/database/connect.ts";
import { provisionDatabase } from "../platform/database/provision.ts";
import { connectBuses, NO_BUS } from "../platform/events/bus.ts";
import { SECOND } from "../platform/runtime/clock.ts";
import { InFlight } from "../platform/runtime/in-flight.ts";
import { eachSubgraph, perSubgraph, type SubgraphName } from "../platform/runtime/subgraph-names.ts";
import { StopList, type Stoppable } from "../platform/runtime/tasks.ts";
import { coalesced as oneAtATime } from "../platform/subgraph/loaders.ts";
import type { LocalSubgraph, SubgraphDependencies } from "../platform/subgraph/service.ts";
import { remoteSubgraph } from "../platform/transport/http-client.ts";
import { observed } from "../platform/transport/observed.ts";
import type { Subgraph, Subgraphs } from "../platform/transport/subgraph.ts";
import { startIdentity } from "../subgraphs/identity/index.ts";
import { startManufacturer } from "../subgraphs/manufacturer/index.ts";
import { startPrivacy } from "../subgraphs/privacy/index.ts";
import { startStore } from "../subgraphs/store/index.ts";
import { databaseName, runs, type Settings } from "./settings.ts";

type Wiring = Settings & { gatewayUrl: string; publicUrl: string; databaseUrl: string | undefined };

/** A little longer than the deadline of a call to a partner. */
const LAST_REQUESTS_TIME = 6 * SECOND;

const STARTERS: Record<SubgraphName, (dependencies: SubgraphDependencies, settings: Wiring) => Promise<LocalSubgraph>> =
  {
    store: startStore,
    manufacturer: startManufacturer,
    identity: startIdentity,
    privacy: startPrivacy,
  };

/** Starts the subgraphs that this process runs, and connects to the others. Their callers cannot tell which is which. */
export async function startSubgraphs(
  parts: StopList,
  settings: Wiring,
  shared: Omit<SubgraphDependencies, "databaseUrl" | "peers" | "bus">,
): Promise<{ subgraphs: Subgraphs; jobs: Stoppable; checks: Map<string, () => Promise<unknown>> }> {
  const { keys, telemetry, log } = shared;
  const buses = settings.natsUrl.length > 0 ? parts.add(await connectBuses(settings.natsUrl, log)) : undefined;
  const checks = new Map<string, () => Promise<unknown>>();
  const started = new Map<SubgraphName, Subgraph>();
  const local: LocalSubgraph[] = [];
  const requests = new InFlight(LAST_REQUESTS_TIME);
  // They call each other, so each is given the others before all have started.
  const peers = perSubgraph((name): Subgraph => {
    const peer = (): Subgraph => started.get(name) ?? notStarted(name);
    return {
      execute: (request, from) => requests.run(() => peer().execute(request, from)),
      subscribe: async (request, from) => peer().subscribe(request, from),
    };
  });

  // All are checked before any is opened, so that data which is refused stays as it was.
  const databases = await eachSubgraph(async (name) =>
    runs(settings, name) ? databaseOf(name, settings, keys) : null,
  );
  async function start(name: SubgraphName): Promise<void> {
    const databaseUrl = databases[name];
    if (databaseUrl) {
      const bus = buses?.on(`${databaseName(settings, name)}.events`) ?? NO_BUS;
      const subgraph = await STARTERS[name]({ ...shared, peers, databaseUrl, bus }, settings);
      local.push(subgraph);
      started.set(name, parts.add(observed(name, subgraph, telemetry, log)));
      checks.set(
        name,
        oneAtATime(() => withConnection(databaseUrl, (client) => client.query("SELECT 1"))),
      );
    } else {
      const origins = (settings.subgraphUrl[name] ?? []).map((url) => new URL(url).origin);
      started.set(name, parts.add(remoteSubgraph(name, origins, keys)));
    }
  }
  await eachSubgraph(start);
  // A request goes on after its client has gone. The subgraphs wait for it, as it may still have to write an audit record.
  parts.add(requests);
  const jobs = parts.add(new StopList());
  for (const job of local.flatMap((subgraph) => subgraph.startJobs())) jobs.add(job);
  return { subgraphs: peers, jobs, checks };
}

async function databaseOf(name: SubgraphName, settings: Wiring, keys: KeyRing): Promise<string> {
  const url =
    settings.subgraphDatabase[name] ??
    (await provisionDatabase(settings.databaseUrl ?? "", databaseName(settings, name), keys));
  await requireOpenable(name, url);
  return url;
}

function notStarted(name: SubgraphName): never {
  throw new Error(`The ${name} subgraph has not started.`);
}

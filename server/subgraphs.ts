import type { KeyRing } from "../platform/crypto/keys.ts";
import { requireOpenable, withConnection } from "../platform/database/connect.ts";
import { provisionDatabases, roleUrl } from "../platform/database/provision.ts";
import { connectBuses, NO_BUS } from "../platform/events/bus.ts";
import { SECOND } from "../platform/runtime/clock.ts";
import { InFlight } from "../platform/runtime/in-flight.ts";
import {
  perSubgraph,
  perSubgraphInSequence,
  SUBGRAPH_NAMES,
  type SubgraphName,
} from "../platform/runtime/subgraph-names.ts";
import { StopList, type Stoppable } from "../platform/runtime/tasks.ts";
import { coalesced } from "../platform/subgraph/loaders.ts";
import type { LocalSubgraph, SubgraphDependencies } from "../platform/subgraph/service.ts";
import { remoteSubgraph } from "../platform/transport/http-client.ts";
import { withTracingAndLogging } from "../platform/transport/observed.ts";
import type { Subgraph, Subgraphs } from "../platform/transport/subgraph.ts";
import { startIdentity } from "../subgraphs/identity/index.ts";
import { startManufacturer } from "../subgraphs/manufacturer/index.ts";
import { startPrivacy } from "../subgraphs/privacy/index.ts";
import { startStore } from "../subgraphs/store/index.ts";
import { databaseName, runsPart, type Settings } from "./settings.ts";

/** The settings, with the URLs that are only known once the server has begun to start. */
type ResolvedSettings = Settings & { gatewayUrl: string; publicUrl: string; databaseUrl: string | undefined };

/** How long a stopping server waits for running requests. A little longer than the deadline of a call to a partner. */
const LAST_REQUESTS_TIME = 6 * SECOND;

const STARTERS: Record<
  SubgraphName,
  (dependencies: SubgraphDependencies, settings: ResolvedSettings) => Promise<LocalSubgraph>
> = {
  store: startStore,
  manufacturer: startManufacturer,
  identity: startIdentity,
  privacy: startPrivacy,
};

/** Starts the subgraphs that this process runs, and connects to the others. Callers use both kinds in the same way. */
export async function startSubgraphs(
  parts: StopList,
  settings: ResolvedSettings,
  shared: Omit<SubgraphDependencies, "databaseUrl" | "peers" | "bus">,
): Promise<{ subgraphs: Subgraphs; jobs: Stoppable; checks: Map<string, () => Promise<unknown>> }> {
  const { keys, telemetry, log } = shared;
  const buses = settings.natsUrl.length > 0 ? parts.add(await connectBuses(settings.natsUrl, log)) : undefined;
  const checks = new Map<string, () => Promise<unknown>>();
  const started = new Map<SubgraphName, Subgraph>();
  const local: LocalSubgraph[] = [];
  const requests = new InFlight(LAST_REQUESTS_TIME);
  // Subgraphs call each other, so each needs its peers before all have started. A peer is looked up on each call.
  const peers = perSubgraph((name): Subgraph => {
    const peer = (): Subgraph => started.get(name) ?? notStarted(name);
    return {
      execute: (request, from) => requests.run(() => peer().execute(request, from)),
      subscribe: async (request, from) => peer().subscribe(request, from),
    };
  });

  const databaseUrls = await provisionAndCheck(settings, keys);
  async function start(name: SubgraphName): Promise<void> {
    const databaseUrl = databaseUrls[name];
    if (databaseUrl) {
      const bus = buses?.on(`${databaseName(settings, name)}.events`) ?? NO_BUS;
      const subgraph = await STARTERS[name]({ ...shared, peers, databaseUrl, bus }, settings);
      local.push(subgraph);
      started.set(name, parts.add(withTracingAndLogging(name, subgraph, telemetry, log)));
      checks.set(
        name,
        coalesced(() => withConnection(databaseUrl, (client) => client.query("SELECT 1"))),
      );
    } else {
      const origins = (settings.subgraphUrl[name] ?? []).map((url) => new URL(url).origin);
      started.set(name, parts.add(remoteSubgraph(name, origins, keys)));
    }
  }
  await perSubgraphInSequence(start);
  // A request keeps running after its client disconnects, and may still have to write an audit record. So the subgraphs
  // stop only after the running requests have finished.
  parts.add(requests);
  const jobs = parts.add(new StopList());
  for (const job of local.flatMap((subgraph) => subgraph.startJobs())) jobs.add(job);
  return { subgraphs: peers, jobs, checks };
}

/**
 * Returns the database URL of each subgraph that runs here, and null for the others. All databases are checked before
 * any is migrated, so if one is refused, all of them stay unchanged.
 */
async function provisionAndCheck(
  settings: ResolvedSettings,
  keys: KeyRing,
): Promise<Record<SubgraphName, string | null>> {
  const serverUrl = settings.databaseUrl ?? "";
  const withoutOwnUrl = SUBGRAPH_NAMES.filter((name) => runsPart(settings, name) && !settings.subgraphDatabase[name]);
  await provisionDatabases(
    serverUrl,
    withoutOwnUrl.map((name) => databaseName(settings, name)),
    keys,
  );
  return perSubgraphInSequence(async (name) => {
    if (!runsPart(settings, name)) return null;
    const url = settings.subgraphDatabase[name] ?? roleUrl(serverUrl, databaseName(settings, name), keys);
    await requireOpenable(name, url);
    return url;
  });
}

function notStarted(name: SubgraphName): never {
  throw new Error(`The ${name} subgraph has not started.`);
}

import { PrismaClient } from "../../generated/prisma/store/client.ts";
import { Tickets } from "../../platform/access/ticket.ts";
import { Sealer } from "../../platform/crypto/seal.ts";
import { openDatabase } from "../../platform/database/connect.ts";
import { EventLog } from "../../platform/events/log.ts";
import { DAY } from "../../platform/runtime/clock.ts";
import { startAll } from "../../platform/runtime/tasks.ts";
import type { LocalSubgraph, SubgraphDependencies } from "../../platform/subgraph/service.ts";
import { assembleSubgraph } from "../area.ts";
import { COMMON_PRUNERS } from "../pruning.ts";
import { catalogue } from "./catalogue/index.ts";
import { checkout } from "./checkout/index.ts";
import { customers } from "./customers/index.ts";
import { insight } from "./insight/index.ts";
import { ownData } from "./own-data/index.ts";
import { partners } from "./partners/index.ts";
import { promotions } from "./promotions/index.ts";
import type { Runtime, StoreSettings } from "./runtime.ts";
import { shopping } from "./shopping/index.ts";

/** In layer order: an area imports only the areas before it. */
const AREAS = [catalogue, customers, promotions, shopping, checkout, partners, insight, ownData];

/** Starts the retailer's subgraph: stores, the catalogue, visits, intents, offers, advice and the till. */
export function startStore(dependencies: SubgraphDependencies, settings: StoreSettings): Promise<LocalSubgraph> {
  const { databaseUrl, keys, vault, clock, log, peers, outbound, telemetry } = dependencies;
  return startAll(async (parts) => {
    const database = parts.add(await openDatabase("store", databaseUrl, log));
    const db = new PrismaClient(database.prismaOptions);
    telemetry.gauge("store_untallied", "Events that the dashboards do not show yet", () => db.pendingMetric.count());
    const runtime: Runtime = {
      db,
      sql: database.sql,
      telemetry,
      events: parts.add(await EventLog.start("store", database.pool, settings.eventRetentionDays * DAY, dependencies)),
      tickets: new Tickets(keys, clock),
      pseudonyms: new Sealer(keys, "pseudonym"),
      offerWords: new Sealer(keys, "offer words"),
      clock,
      settings,
      keys,
      vault,
      peers,
      outbound,
      log,
    };

    return assembleSubgraph(
      "store",
      {
        areas: AREAS,
        commonPruners: COMMON_PRUNERS,
        runtime,
        context: (request, requestRuntime) => ({ ...request, runtime: requestRuntime }),
      },
      dependencies,
    );
  });
}

import { randomUUID } from "node:crypto";
import Fastify from "fastify";
import { accepted, delegate, grantId, Partner, type PrivateJwk } from "../../client/index.ts";
import { reaching } from "../../client/send.ts";
import { delegable } from "../../domain/grants/grant.ts";
import { BrandAgentCreate, BrandAgentStart, BrandServerRegister, OwnRights } from "../../generated/operations/tools.ts";
import { ANONYMOUS, type Caller, RETAILER_AS_REQUESTER } from "../../platform/access/caller.ts";
import { keyRing } from "../../platform/crypto/keys.ts";
import { sameSecret } from "../../platform/crypto/secrets.ts";
import { Vault } from "../../platform/crypto/vault.ts";
import { provisionDatabase } from "../../platform/database/provision.ts";
import { NO_BUS } from "../../platform/events/bus.ts";
import { holdDataFolder, writePrivately } from "../../platform/files/data-folder.ts";
import { after, DAY } from "../../platform/runtime/clock.ts";
import { createLogger } from "../../platform/runtime/log.ts";
import { perSubgraph } from "../../platform/runtime/subgraph-names.ts";
import { type Stoppable, startAll } from "../../platform/runtime/tasks.ts";
import { Telemetry } from "../../platform/runtime/telemetry.ts";
import { ask } from "../../platform/transport/ask.ts";
import { Outbound } from "../../platform/transport/outbound.ts";
import { type Subgraph, subgraphRequest } from "../../platform/transport/subgraph.ts";
import { startManufacturer } from "../../subgraphs/manufacturer/index.ts";
import { listen } from "../listener.ts";
import { databaseName, type Settings } from "../settings.ts";
import { postgresIn, secretIn } from "../stored-secrets.ts";

/** The agent's grant is signed anew at each start, and ends with the contract if that is sooner. */
const AGENT_GRANT = 3650 * DAY;

interface Holder {
  url: string;
  key: PrivateJwk;
  chain: string[];
}

/**
 * The manufacturer subgraph on a brand's own machine and database. It has none of the chain's secrets, and knows the chain
 * only through the public API. Anyone may read product content from it; changing anything needs its owner's token.
 */
export function startBrandServer(
  settings: Settings,
  holder: Holder,
  publicUrl?: string,
): Promise<Stoppable & { origin: string; tokenFile: string }> {
  return startAll(async (parts) => {
    const partner = new Partner(holder);
    const owner = await ownerOf(partner, holder);
    const folder = parts.add(await holdDataFolder(settings.data));
    const listener = parts.add(await listen(settings.host, settings.port));
    const keys = keyRing(await secretIn(folder));
    const serverUrl =
      settings.databaseUrl ?? parts.add(await postgresIn(folder, keys, (line) => console.error(line))).url;

    const dependencies = {
      databaseUrl: await provisionDatabase(serverUrl, databaseName(settings, "manufacturer"), keys),
      keys,
      vault: new Vault(keys),
      clock: () => new Date(),
      log: createLogger(settings.logLevel),
      peers: perSubgraph(() => publicApi(partner)),
      outbound: new Outbound([]),
      bus: NO_BUS,
      telemetry: new Telemetry(),
    };
    const subgraph = parts.add(await startManufacturer(dependencies, { ...settings, gatewayUrl: holder.url }));
    for (const job of subgraph.startJobs()) parts.add(job);
    await hireAgent(subgraph, owner, holder);

    const [token = "", readerToken = ""] = ["owner token", "reader token"].map((use) =>
      keys(use).export().toString("base64url"),
    );
    await writePrivately(folder.path("token"), token);
    await writePrivately(folder.path("reader-token"), readerToken);
    const app = Fastify().post("/graphql", async (request, reply) => {
      const operation = subgraphRequest.safeParse(request.body).data;
      if (!operation) return reply.code(400).send({ errors: [{ message: "The body is not a GraphQL request." }] });
      const bears = (secret: string): boolean => sameSecret(request.headers.authorization ?? "", `Bearer ${secret}`);
      const caller = bears(token) ? owner : bears(readerToken) ? RETAILER_AS_REQUESTER : ANONYMOUS;
      return subgraph.execute(operation, { caller, requestId: randomUUID() });
    });
    await app.ready();
    listener.open({ request: app.routing, upgrade: (_, socket) => socket.destroy() });
    parts.add(listener);

    const input = { url: publicUrl ?? `${listener.origin}/graphql` };
    accepted((await reaching(holder.url, partner.request(BrandServerRegister, { input }))).result);
    return { origin: listener.origin, tokenFile: folder.path("token") };
  });
}

/** The chain applies the contract's limits to whatever leaves this server, so none are applied here. */
async function ownerOf(partner: Partner, { url, chain, key }: Holder): Promise<Caller> {
  const { id, name, rights, organization } = (await reaching(url, partner.request(OwnRights, {}))).viewer;
  const own = grantId(chain.at(-1) ?? "");
  const hops = [
    { grantId: own, holder: name ?? "", rights, account: own, holderId: id ?? "", publicKey: key.x, inHouse: false },
  ];
  return {
    ...ANONYMOUS,
    kind: "PARTNER",
    id: id ?? "",
    rights,
    limits: [{}],
    organizationId: organization?.id ?? null,
    hops,
  };
}

async function hireAgent(subgraph: Subgraph, owner: Caller, { chain, key }: Holder): Promise<void> {
  if (!owner.rights.includes("BRAND_CAMPAIGNS_MANAGE")) return;
  const { publicKey } = accepted((await ask(subgraph, BrandAgentCreate, {}, owner)).result).agent;
  const rights = delegable(["INTENTS_READ", "OFFERS_PUBLISH", "PROFILES_READ"]);
  const granted = await delegate(chain, key, {
    inHouse: true,
    holder: "Offer agent",
    publicKey,
    rights,
    expiresAt: after(new Date(), AGENT_GRANT),
  });
  accepted((await ask(subgraph, BrandAgentStart, { input: { chain: granted } }, owner)).result);
}

/** Stands in for the other subgraphs, of which the manufacturer asks only what any partner may. */
function publicApi(partner: Partner): Subgraph {
  return {
    execute: async ({ query, variables }) => ({
      data: await partner.request<Record<string, unknown>, unknown>({ text: query }, variables),
    }),
    subscribe: async () => ({ errors: [{ message: "A brand's server subscribes through its agent." }] }),
  };
}

import { randomUUID } from "node:crypto";
import Fastify from "fastify";
import { accepted, delegate, grantId, Partner, type PrivateJwk } from "../../client/index.ts";
import { explainConnectionFailure } from "../../client/send.ts";
import { delegable } from "../../domain/grants/grant.ts";
import { BrandAgentCreate, BrandAgentStart, BrandServerRegister, OwnRights } from "../../generated/operations/tools.ts";
import { ANONYMOUS, type Caller, RETAILER_AS_REQUESTER } from "../../platform/access/caller.ts";
import { keyRing } from "../../platform/crypto/keys.ts";
import { sameSecret } from "../../platform/crypto/secrets.ts";
import { Vault } from "../../platform/crypto/vault.ts";
import { provisionDatabase } from "../../platform/database/provision.ts";
import { NO_BUS } from "../../platform/events/bus.ts";
import { lockDataFolder, writePrivately } from "../../platform/files/data-folder.ts";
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
import { readOrCreateSecret, startPostgresIn } from "../stored-secrets.ts";

/** The brand agent's grant is signed again at each start. It ends earlier if the contract does. */
const BRAND_AGENT_GRANT_LIFETIME = 3650 * DAY;

/** The URL of the retailer's API, and the key and grant chain with which the brand signs in there. */
interface GrantHolder {
  url: string;
  key: PrivateJwk;
  chain: string[];
}

/**
 * Runs the manufacturer subgraph on a brand's own machine and database. This server has none of the retailer's secrets,
 * and reaches the retailer only through the public API. Anyone may read product content from it. Changes need the
 * owner's token.
 */
export function startBrandServer(
  settings: Settings,
  holder: GrantHolder,
  publicUrl?: string,
): Promise<Stoppable & { origin: string; tokenFile: string }> {
  return startAll(async (parts) => {
    const partner = new Partner(holder);
    const owner = await ownerAsCaller(partner, holder);
    const folder = parts.add(await lockDataFolder(settings.data));
    const listener = parts.add(await listen(settings.host, settings.port));
    const keys = keyRing(await readOrCreateSecret(folder));
    const serverUrl =
      settings.databaseUrl ?? parts.add(await startPostgresIn(folder, keys, (line) => console.error(line))).url;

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
    await startBrandAgent(subgraph, owner, holder);

    const ownerToken = keys("owner token").export().toString("base64url");
    const readerToken = keys("reader token").export().toString("base64url");
    await writePrivately(folder.path("token"), ownerToken);
    await writePrivately(folder.path("reader-token"), readerToken);
    function callerOf(authorization = ""): Caller {
      if (sameSecret(authorization, `Bearer ${ownerToken}`)) return owner;
      if (sameSecret(authorization, `Bearer ${readerToken}`)) return RETAILER_AS_REQUESTER;
      return ANONYMOUS;
    }
    const app = Fastify().post("/graphql", async (request, reply) => {
      const operation = subgraphRequest.safeParse(request.body).data;
      if (!operation) return reply.code(400).send({ errors: [{ message: "The body is not a GraphQL request." }] });
      const caller = callerOf(request.headers.authorization);
      return subgraph.execute(operation, { caller, requestId: randomUUID() });
    });
    await app.ready();
    listener.open({ request: app.routing, upgrade: (_, socket) => socket.destroy() });
    parts.add(listener);

    const input = { url: publicUrl ?? `${listener.origin}/graphql` };
    accepted((await explainConnectionFailure(holder.url, partner.request(BrandServerRegister, { input }))).result);
    return { origin: listener.origin, tokenFile: folder.path("token") };
  });
}

/**
 * The caller that the owner's token stands for. It has no limits here, because the retailer applies the contract's
 * limits to everything that this server sends.
 */
async function ownerAsCaller(partner: Partner, { url, chain, key }: GrantHolder): Promise<Caller> {
  const { id, name, rights, organization } = (await explainConnectionFailure(url, partner.request(OwnRights, {})))
    .viewer;
  const ownGrantId = grantId(chain.at(-1) ?? "");
  const hops = [
    {
      grantId: ownGrantId,
      holder: name ?? "",
      rights,
      account: ownGrantId,
      holderId: id ?? "",
      publicKey: key.x,
      inHouse: false,
    },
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

async function startBrandAgent(subgraph: Subgraph, owner: Caller, { chain, key }: GrantHolder): Promise<void> {
  if (!owner.rights.includes("BRAND_CAMPAIGNS_MANAGE")) return;
  const { publicKey } = accepted((await ask(subgraph, BrandAgentCreate, {}, owner)).result).agent;
  const rights = delegable(["INTENTS_READ", "OFFERS_PUBLISH", "PROFILES_READ"]);
  const grantChain = await delegate(chain, key, {
    inHouse: true,
    holder: "Offer agent",
    publicKey,
    rights,
    expiresAt: after(new Date(), BRAND_AGENT_GRANT_LIFETIME),
  });
  accepted((await ask(subgraph, BrandAgentStart, { input: { chain: grantChain } }, owner)).result);
}

/**
 * Replaces the other subgraphs with the retailer's public API. The manufacturer subgraph asks them only for what any
 * partner may read.
 */
function publicApi(partner: Partner): Subgraph {
  return {
    execute: async ({ query, variables }) => ({
      data: await partner.request<Record<string, unknown>, unknown>({ text: query }, variables),
    }),
    subscribe: async () => ({ errors: [{ message: "A brand's server subscribes through its agent." }] }),
  };
}

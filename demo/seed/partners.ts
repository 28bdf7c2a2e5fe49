import { setTimeout as sleep } from "node:timers/promises";
import { accepted, delegate, generateKey, grantId, Partner, type PrivateJwk, request } from "../../client/index.ts";
import * as op from "../../generated/operations/tools.ts";
import { OperatorError } from "../../platform/errors/operator-error.ts";
import { after, DAY } from "../../platform/runtime/clock.ts";
import { BRAND_SUBGRAPH } from "../brand-subgraph.ts";
import type { DemoClient, DemoServer } from "../demo-server.ts";

const GRANT_LIFETIME = 3650 * DAY;
const MAX_STATUS_CHECKS = 600;

const RIGHTS_TO_ANSWER_SCANS: op.Right[] = ["INTENTS_READ", "OFFERS_PUBLISH", "PROFILES_READ"];

/** The holder of a grant, with its key. */
export interface Holder {
  organizationId: string;
  chain: string[];
  key: PrivateJwk;
  client: DemoClient;
}

export async function signPartner(
  server: DemoServer,
  admin: DemoClient,
  name: string,
  tier: "platinum" | "regular" | "service" | "club",
): Promise<Holder> {
  const organizationId = (await admin.mutate(op.PartnerInvite, { name })).organization.id;
  const key = generateKey();
  const endsAt = after(server.clock(), GRANT_LIFETIME).toISOString();
  const { chain: grantChain } = await admin.mutate(op.ContractSign, { organizationId, publicKey: key.x, tier, endsAt });
  if (tier === "platinum" || tier === "regular")
    await admin.mutate(op.SubscriberAdd, { organizationId, channel: "INTENTS" });
  return { organizationId, chain: grantChain, key, client: await clientOf(server, grantChain) };
}

/** The partner signs the grant offline. The server first sees it when the subcontractor asks for a token. */
export async function subcontract(
  server: DemoServer,
  partner: Holder,
  holder: string,
  limits: { regions: string[]; categories: string[] },
): Promise<DemoClient> {
  const key = generateKey();
  const grantChain = await grantTo(server, partner, { holder, publicKey: key.x, limits });
  // Any request will do here. It makes the SDK exchange the grant chain for a token.
  await new Partner({ url: server.url, chain: grantChain, key, clock: server.clock }).intentCursor();
  return clientOf(server, grantChain);
}

/** Starts the partner's brand agent, and waits until it is running. */
export async function startBrandAgent(server: DemoServer, partner: Holder, holder: string): Promise<void> {
  // Creating the brand agent again returns the existing one, so this also reads its status.
  const brandAgent = async (): Promise<{ publicKey: string; status: string }> =>
    accepted((await request(partner.client.endpoint, op.BrandAgentCreate, {})).result).agent;
  const grantChain = await grantTo(server, partner, {
    holder,
    publicKey: (await brandAgent()).publicKey,
    inHouse: true,
  });
  await partner.client.mutate(op.BrandAgentStart, { chain: grantChain });

  for (let check = 0; (await brandAgent()).status !== "RUNNING"; check++) {
    if (check === MAX_STATUS_CHECKS)
      throw new OperatorError("The demo's brand agent did not start. Can it reach the gateway?");
    await sleep(50);
  }
}

/** Returns the id of the version, which then waits for approval. */
export async function publishBrandSubgraph({ client }: Holder): Promise<string> {
  const { name, url } = BRAND_SUBGRAPH;
  return (await client.mutate(op.DemoSubgraphPublish, { name, url })).subgraph.id;
}

function grantTo(
  server: DemoServer,
  { chain: grantChain, key }: Holder,
  terms: { holder: string; publicKey: string; limits?: object; inHouse?: boolean },
): Promise<string[]> {
  return delegate(grantChain, key, {
    ...terms,
    rights: RIGHTS_TO_ANSWER_SCANS,
    expiresAt: after(server.clock(), GRANT_LIFETIME),
  });
}

function clientOf(server: DemoServer, grantChain: string[]): Promise<DemoClient> {
  return server.clientFor({ kind: "PARTNER", id: grantId(grantChain.at(-1) ?? "") });
}

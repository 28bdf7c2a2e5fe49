import { setTimeout as sleep } from "node:timers/promises";
import { accepted, delegate, generateKey, grantId, Partner, type PrivateJwk, request } from "../../client/index.ts";
import * as op from "../../generated/operations/tools.ts";
import { OperatorError } from "../../platform/errors/operator-error.ts";
import { after, DAY } from "../../platform/runtime/clock.ts";
import type { Actor, Stage } from "../stage.ts";

const GRANT_LIFETIME = 3650 * DAY;
const AGENT_CHECKS = 600;

const ANSWERING: op.Right[] = ["INTENTS_READ", "OFFERS_PUBLISH", "PROFILES_READ"];

/** The holder of a grant, with its key. */
export interface Holder {
  organizationId: string;
  chain: string[];
  key: PrivateJwk;
  actor: Actor;
}

export async function signPartner(
  stage: Stage,
  admin: Actor,
  name: string,
  tier: "platinum" | "regular" | "service" | "club",
): Promise<Holder> {
  const organizationId = (await admin.do(op.PartnerInvite, { name })).organization.id;
  const key = generateKey();
  const endsAt = after(stage.clock(), GRANT_LIFETIME).toISOString();
  const { chain } = await admin.do(op.ContractSign, { organizationId, publicKey: key.x, tier, endsAt });
  if (tier === "platinum" || tier === "regular")
    await admin.do(op.SubscriberAdd, { organizationId, channel: "INTENTS" });
  return { organizationId, chain, key, actor: await actorOf(stage, chain) };
}

/** The partner signs the grant offline. The server first sees it when the subcontractor asks for a token. */
export async function subcontract(
  stage: Stage,
  partner: Holder,
  holder: string,
  limits: { regions: string[]; categories: string[] },
): Promise<Actor> {
  const key = generateKey();
  const chain = await grantTo(stage, partner, { holder, publicKey: key.x, limits });
  // Any request will do here. It makes the SDK exchange the grant chain for a token.
  await new Partner({ url: stage.url, chain, key, clock: stage.clock }).intentCursor();
  return actorOf(stage, chain);
}

/** Starts the partner's brand agent, and waits until it is running. */
export async function startAgent(stage: Stage, partner: Holder, holder: string): Promise<void> {
  // Creating the brand agent again returns the existing one, so this also reads its status.
  const agent = async (): Promise<{ publicKey: string; status: string }> =>
    accepted((await request(partner.actor.endpoint, op.BrandAgentCreate, {})).result).agent;
  const chain = await grantTo(stage, partner, { holder, publicKey: (await agent()).publicKey, inHouse: true });
  await partner.actor.do(op.BrandAgentStart, { chain });

  for (let check = 0; (await agent()).status !== "RUNNING"; check++) {
    if (check === AGENT_CHECKS)
      throw new OperatorError("The demo's brand agent did not start. Can it reach the gateway?");
    await sleep(50);
  }
}

function grantTo(
  stage: Stage,
  { chain, key }: Holder,
  terms: { holder: string; publicKey: string; limits?: object; inHouse?: boolean },
): Promise<string[]> {
  return delegate(chain, key, { ...terms, rights: ANSWERING, expiresAt: after(stage.clock(), GRANT_LIFETIME) });
}

function actorOf(stage: Stage, chain: string[]): Promise<Actor> {
  return stage.actor({ kind: "PARTNER", id: grantId(chain.at(-1) ?? "") });
}

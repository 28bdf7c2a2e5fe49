import { setTimeout as sleep } from "node:timers/promises";
import { accepted, delegate, generateKey, grantId, Partner, type PrivateJwk, request } from "../../client/index.ts";
import * as op from "../../generated/operations/cli.ts";
import { OperatorError } from "../../platform/errors/operator-error.ts";
import { after, DAY } from "../../platform/runtime/clock.ts";
import type { Actor, Stage } from "./stage.ts";

const GRANT_LIFETIME = 3650 * DAY;
const AGENT_CHECKS = 600;

export const ANSWERING: op.Right[] = ["INTENTS_READ", "OFFERS_PUBLISH"];

/** The holder of a grant, with its key. */
export interface Holder {
  organizationId: string;
  chain: string[];
  key: PrivateJwk;
  rights: op.Right[];
  actor: Actor;
}

export async function signPartner(stage: Stage, admin: Actor, name: string, extra: op.Right[]): Promise<Holder> {
  const organizationId = (await admin.do(op.PartnerCreate, { name })).organization.id;
  const key = generateKey();
  const rights: op.Right[] = [...ANSWERING, "CONTENT_MANAGE", "BRAND_CAMPAIGNS_MANAGE", ...extra];
  const expiresAt = after(stage.clock(), GRANT_LIFETIME).toISOString();
  const { chain } = await admin.do(op.GrantIssue, { organizationId, publicKey: key.x, rights, expiresAt });
  return { organizationId, chain, key, rights, actor: await actorOf(stage, chain) };
}

/** The partner signs the grant by itself. The store first hears of it when the subcontractor asks for a token. */
export async function subcontract(
  stage: Stage,
  partner: Holder,
  holder: string,
  limits: { regions: string[]; categories: string[] },
): Promise<Actor> {
  const key = generateKey();
  const chain = await grantTo(stage, partner, { holder, publicKey: key.x, limits });
  await new Partner({ url: stage.url, chain, key, clock: stage.clock }).intentCursor();
  return actorOf(stage, chain);
}

/** Resolves once the partner's agent is answering. */
export async function startAgent(stage: Stage, partner: Holder, holder: string): Promise<void> {
  const agent = async (): Promise<{ publicKey: string; status: string }> =>
    accepted((await request(partner.actor.endpoint, op.BrandAgentCreate, {})).result).agent;
  const chain = await grantTo(stage, partner, { holder, publicKey: (await agent()).publicKey });
  await partner.actor.do(op.BrandAgentStart, { chain });

  for (let check = 0; (await agent()).status !== "RUNNING"; check++) {
    if (check === AGENT_CHECKS)
      throw new OperatorError("The demo's brand agent did not start. Can it reach the gateway?");
    await sleep(50);
  }
}

function grantTo(
  stage: Stage,
  { chain, key, rights }: Holder,
  terms: { holder: string; publicKey: string; limits?: object },
): Promise<string[]> {
  const passedOn = rights.filter((right) => ANSWERING.includes(right) || right === "PROFILES_READ");
  return delegate(chain, key, { ...terms, rights: passedOn, expiresAt: after(stage.clock(), GRANT_LIFETIME) });
}

function actorOf(stage: Stage, chain: string[]): Promise<Actor> {
  return stage.actor({ kind: "PARTNER", id: grantId(chain.at(-1) ?? "") });
}

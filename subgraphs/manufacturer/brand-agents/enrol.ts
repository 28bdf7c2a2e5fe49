import { readGrant } from "../../../domain/grants/grant.ts";
import type { Agent } from "../../../generated/prisma/manufacturer/client.ts";
import type { Caller } from "../../../platform/access/caller.ts";
import { generateKey, sealKey } from "../../../platform/crypto/key-pairs.ts";
import { Refusal, requireFound } from "../../../platform/errors/refusal.ts";
import type { Runtime } from "../runtime.ts";

/**
 * Creates the holder's brand agent, unless it has one. The brand agent's private key is generated here and never leaves
 * this subgraph, and the partner never has to send its own key.
 */
export async function createBrandAgent({ db, vault }: Runtime, holderId: string): Promise<Agent> {
  const key = generateKey();
  await db.agent.createMany({
    data: { holderId, publicKey: key.x, sealedKey: sealKey(vault, key), chain: [], status: "WAITING_FOR_GRANT" },
    skipDuplicates: true,
  });
  return db.agent.findUniqueOrThrow({ where: { holderId } });
}

/**
 * Gives the brand agent its grant chain, so that the supervisor starts it. This checks only that the last grant is from
 * the caller to the brand agent. The identity subgraph verifies the whole grant chain when the brand agent signs in.
 */
export async function startBrandAgent({ db }: Runtime, caller: Caller, grantChain: string[]): Promise<Agent> {
  const where = { holderId: caller.id };
  const brandAgent = requireFound(await db.agent.findUnique({ where }), "agent yet: create one first");
  const grant = readGrant(grantChain.at(-1) ?? "");
  if (grant?.cnf.jwk.x !== brandAgent.publicKey || grant.parent !== caller.hops.at(-1)?.grantId || !grant.inHouse) {
    throw new Refusal(
      "GRANT_INVALID",
      "The grant chain must end in an in-house grant from your own to the agent's key.",
      "chain",
    );
  }
  if (brandAgent.status === "RUNNING" && brandAgent.chain.at(-1) === grantChain.at(-1)) return brandAgent;
  return db.agent.update({ where, data: { chain: grantChain, status: "STARTING" } });
}

export function findBrandAgent({ db }: Runtime, holderId: string): Promise<Agent | null> {
  return db.agent.findUnique({ where: { holderId } });
}

import { readGrant } from "../../../domain/grants/grant.ts";
import type { Agent } from "../../../generated/prisma/manufacturer/client.ts";
import type { Caller } from "../../../platform/access/caller.ts";
import { generateKey, sealKey } from "../../../platform/crypto/key-pairs.ts";
import { found, Refusal } from "../../../platform/errors/refusal.ts";
import type { Runtime } from "../runtime.ts";

/** The agent's private key is made here and never leaves, and the partner's own never arrives. */
export async function createAgent({ db, vault }: Runtime, holderId: string): Promise<Agent> {
  const key = generateKey();
  await db.agent.createMany({
    data: { holderId, publicKey: key.x, sealedKey: sealKey(vault, key), chain: [], status: "WAITING_FOR_GRANT" },
    skipDuplicates: true,
  });
  return db.agent.findUniqueOrThrow({ where: { holderId } });
}

/** The identity subgraph judges the chain when the agent signs in. This sees to it that the chain is the caller's own. */
export async function startAgent({ db }: Runtime, caller: Caller, chain: string[]): Promise<Agent> {
  const where = { holderId: caller.id };
  const agent = found(await db.agent.findUnique({ where }), "agent yet: create one first");
  const grant = readGrant(chain.at(-1) ?? "");
  if (grant?.cnf.jwk.x !== agent.publicKey || grant.parent !== caller.hops.at(-1)?.grantId || !grant.inHouse) {
    throw new Refusal(
      "GRANT_INVALID",
      "The chain must end in an in-house grant from your own to the agent's key.",
      "chain",
    );
  }
  if (agent.status === "RUNNING" && agent.chain.at(-1) === chain.at(-1)) return agent;
  return db.agent.update({ where, data: { chain, status: "STARTING" } });
}

import { z } from "zod";
import { OfferFilterSet } from "../../../generated/operations/subgraphs.ts";
import type { WalletAgent } from "../../../generated/prisma/privacy/client.ts";
import type { AgentSubscribeInput, WalletAgentInput } from "../../../generated/schema/privacy.ts";
import { type Caller, requireContractHolder } from "../../../platform/access/caller.ts";
import { Refusal } from "../../../platform/errors/refusal.ts";
import { list, parseInput, text } from "../../../platform/input/parse.ts";
import { ask } from "../../../platform/transport/ask.ts";
import { FILTER, walletAgentById } from "../profile/wallet-agents.ts";
import type { Runtime } from "../runtime.ts";
import { ME } from "../wallet/ontology.ts";
import { addRule, ruleOf, type WalletRule } from "../wallet/rules.ts";

const MAX_WALLET_AGENTS = 20;
const walletAgentInput = z.object({
  name: text(60),
  description: text(300),
  needs: list(z.string().regex(/^:\w{1,40}$/, "must be a fact's name, such as :likes"), 20),
});

/**
 * Creates a wallet agent, or updates the one with this name. Changing its `needs` does not give it any fact that its
 * subscribers have not allowed.
 */
export async function saveWalletAgent({ db }: Runtime, caller: Caller, input: WalletAgentInput): Promise<WalletAgent> {
  const walletAgent = { ...parseInput(walletAgentInput, input), organizationId: requireContractHolder(caller) };
  const { organizationId, name } = walletAgent;
  if ((await db.walletAgent.count({ where: { organizationId, name: { not: name } } })) >= MAX_WALLET_AGENTS)
    throw new Refusal("LIMIT_EXCEEDED", `An organisation can have ${MAX_WALLET_AGENTS} agents.`);
  return db.walletAgent.upsert({
    where: { organizationId_name: { organizationId, name } },
    create: walletAgent,
    update: walletAgent,
  });
}

export async function isSubscribed({ db }: Runtime, shopperId: string, agentId: string): Promise<boolean> {
  return (await db.agentSubscription.count({ where: { agentId, shopperId } })) > 0;
}

/**
 * If `facts` is given, it replaces the facts that an earlier subscription allowed. More detailed rules that the shopper
 * made for this wallet agent are kept.
 */
export async function subscribe(
  runtime: Runtime,
  shopperId: string,
  { agentId, facts }: AgentSubscribeInput,
): Promise<void> {
  const { needs } = await walletAgentById(runtime, agentId);
  const unneededIndex = facts?.findIndex((fact) => !needs.includes(fact)) ?? -1;
  if (unneededIndex >= 0)
    throw new Refusal("INVALID_INPUT", `This agent needs only ${needs.join(", ")}.`, "facts", unneededIndex);
  // The store subgraph is told first. If the rest fails, it only asks the filter needlessly, and offers still arrive.
  if (agentId === FILTER.id) await ask(runtime.peers.store, OfferFilterSet, { shopperId, filtered: true });
  const subscribedAt = runtime.clock();
  await runtime.db.agentSubscription.upsert({
    where: { shopperId_agentId: { shopperId, agentId } },
    create: { shopperId, agentId, subscribedAt },
    update: { subscribedAt },
  });
  if (!facts) return;
  const earlier = await runtime.db.choice.findMany({
    where: { shopperId, purpose: "ASSISTANCE", audience: "AGENT", audienceId: agentId, granted: true },
  });
  const replaced = earlier.filter((choice) => isFromSubscribing(ruleOf(runtime, choice))).map(({ id }) => id);
  await runtime.db.choice.deleteMany({ where: { id: { in: replaced } } });
  for (const fact of new Set(facts)) {
    const about = fact === ":purchased" ? { category: "PURCHASE_HISTORY" } : { target: `:me ${fact} ?value` };
    await addRule(runtime, shopperId, { granted: true, purpose: "ASSISTANCE", audience: { agentId }, ...about });
  }
}

/** Whether a rule has the form that `subscribe` gives: all values of one fact, exactly, and with no condition. */
function isFromSubscribing({ category, terms }: WalletRule): boolean {
  if (!terms) return false;
  const { target, label, writes, during, check, unless, precision, substitute, ...unhandled } = terms;
  // A new kind of term fails the type check here. Otherwise subscribing again would delete a rule that has it.
  unhandled satisfies Record<string, never>;
  const isWholeFact = target ? target[0] === ME && target[2] === "?value" : category === "PURCHASE_HISTORY";
  const hasCondition = during !== null || check.length + unless.length > 0;
  return isWholeFact && !hasCondition && !label && !writes && precision === "EXACT" && substitute === null;
}

/** Also deletes the wallet agent's address for the shopper, its messages, and the shopper's rules for it. */
export async function unsubscribe({ db, peers }: Runtime, shopperId: string, agentId: string): Promise<void> {
  await db.$transaction([
    db.agentSubscription.deleteMany({ where: { shopperId, agentId } }),
    db.choice.deleteMany({ where: { shopperId, audience: "AGENT", audienceId: agentId } }),
  ]);
  if (agentId === FILTER.id) await ask(peers.store, OfferFilterSet, { shopperId, filtered: false });
}

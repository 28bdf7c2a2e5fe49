import type { WalletAgent } from "../../../generated/prisma/privacy/client.ts";
import type { WalletValue } from "../../../generated/schema/privacy.ts";
import { Gate } from "../gate/gate.ts";
import { occasionFor, readQuery } from "../gate/wallet-queries.ts";
import { askerFor } from "../profile/wallet-agents.ts";
import type { Runtime } from "../runtime.ts";
import { isSubscribed } from "./subscriptions.ts";

/** All that one of the product's own agents knows of a shopper: for each of its needs, what the wallet gives it. Null without a subscription. */
export async function knownTo(
  runtime: Runtime,
  agent: WalletAgent,
  shopperId: string,
): Promise<Map<string, WalletValue[]> | null> {
  if (!(await isSubscribed(runtime, shopperId, agent.id))) return null;
  const asker = askerFor(agent);
  const occasion = occasionFor(runtime, asker, { shopperId, purpose: "ASSISTANCE", agentId: agent.id });
  const answers = await new Gate(runtime, asker).query(
    occasion,
    agent.needs.map((fact) => readQuery(`:me ${fact} ?value`)),
  );
  return new Map(agent.needs.map((fact, index) => [fact, (answers[index] ?? []).flatMap(({ values }) => values)]));
}

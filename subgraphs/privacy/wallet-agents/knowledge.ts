import type { WalletAgent } from "../../../generated/prisma/privacy/client.ts";
import type { WalletValue } from "../../../generated/schema/privacy.ts";
import { Gate } from "../gate/gate.ts";
import { readQuery, standardDataRequest } from "../gate/wallet-queries.ts";
import { walletAgentAsCaller } from "../profile/wallet-agents.ts";
import type { Runtime } from "../runtime.ts";
import { isSubscribed } from "./subscriptions.ts";

/** All that one of the product's own agents knows of a shopper: for each of its needs, what the wallet gives it. Null without a subscription. */
export async function factsForBuiltInAgent(
  runtime: Runtime,
  walletAgent: WalletAgent,
  shopperId: string,
): Promise<Map<string, WalletValue[]> | null> {
  if (!(await isSubscribed(runtime, shopperId, walletAgent.id))) return null;
  const asker = walletAgentAsCaller(walletAgent);
  const dataRequest = standardDataRequest(runtime, asker, {
    shopperId,
    purpose: "ASSISTANCE",
    agentId: walletAgent.id,
  });
  const answers = await new Gate(runtime, asker).query(
    dataRequest,
    walletAgent.needs.map((fact) => readQuery(`:me ${fact} ?value`)),
  );
  return new Map(
    walletAgent.needs.map((fact, index) => [fact, (answers[index] ?? []).flatMap(({ values }) => values)]),
  );
}

import type { WalletAgent } from "../../../generated/prisma/privacy/client.ts";
import type { WalletValue } from "../../../generated/schema/privacy.ts";
import { Gate } from "../gate/gate.ts";
import { readQuery, standardDataRequest } from "../gate/wallet-queries.ts";
import { walletAgentAsCaller } from "../profile/wallet-agents.ts";
import type { Runtime } from "../runtime.ts";
import { isSubscribed } from "./subscriptions.ts";

/**
 * Asks the privacy gate for each fact that a built-in wallet agent needs. Returns the values by the fact's name, such
 * as `:likes`, or null if the shopper has not subscribed.
 */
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

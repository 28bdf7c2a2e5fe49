// Looks up wallet agents, including the two built-in ones. This is below the wallet-agents area, because a consent can
// name a wallet agent as its audience.
import type { WalletAgent } from "../../../generated/prisma/privacy/client.ts";
import type { Caller } from "../../../platform/access/caller.ts";
import { ANONYMOUS, RETAILER } from "../../../platform/access/caller.ts";
import { requireFound } from "../../../platform/errors/refusal.ts";
import type { Runtime } from "../runtime.ts";

export const FILTER: WalletAgent = {
  id: "filter",
  organizationId: RETAILER,
  name: "Quiet filter",
  description: "Holds back offers and messages on topics that you have muted, or while you are busy.",
  needs: [":mutes", ":onlyWants"],
};

export const CONCIERGE: WalletAgent = {
  id: "concierge",
  organizationId: RETAILER,
  name: "Concierge",
  description: "Suggests products, and somewhere to sit down.",
  needs: [":likes", ":diet", ":location", ":weather"],
};

export async function allWalletAgents({ db }: Runtime): Promise<WalletAgent[]> {
  return [FILTER, CONCIERGE, ...(await db.walletAgent.findMany({ orderBy: { name: "asc" } }))];
}

export async function walletAgentById({ db }: Runtime, id: string): Promise<WalletAgent> {
  return (
    [FILTER, CONCIERGE].find((walletAgent) => walletAgent.id === id) ??
    requireFound(await db.walletAgent.findUnique({ where: { id } }), "agent", "agentId")
  );
}

/** The caller that the privacy gate sees for a wallet agent. A built-in one has no more rights than a partner's. */
export function walletAgentAsCaller({ id, organizationId }: WalletAgent): Caller {
  return {
    ...ANONYMOUS,
    kind: organizationId === RETAILER ? "SERVICE" : "PARTNER",
    id: `agent/${id}`,
    organizationId,
    rights: ["WALLETS_USE"],
  };
}

import type { AgentSubscription } from "../../../generated/prisma/privacy/client.ts";
import type { Caller } from "../../../platform/access/caller.ts";
import { type Connection, MAX_PAGE_SIZE, type PageArguments, paginate } from "../../../platform/database/pagination.ts";
import { requireFound } from "../../../platform/errors/refusal.ts";
import { isSilenced } from "../profile/consent/silenced.ts";
import type { Runtime } from "../runtime.ts";

/**
 * Lists a wallet agent's subscribers, without those who have silenced it. They are removed before the page is filled,
 * because a short page would reveal that someone was left out.
 */
export async function subscribersOf(
  runtime: Runtime,
  caller: Caller,
  agentId: string,
  args: PageArguments,
): Promise<Connection<AgentSubscription>> {
  const { db } = runtime;
  requireFound(
    await db.walletAgent.findFirst({ where: { id: agentId, organizationId: caller.organizationId ?? "" } }),
    "agent of yours",
  );
  return paginate(args, "id", async ({ take, cursor }) => {
    const listed: AgentSubscription[] = [];
    for (let after: string | undefined = cursor?.id ?? ""; after !== undefined && listed.length < take; ) {
      const batch: AgentSubscription[] = await db.agentSubscription.findMany({
        where: { agentId, id: { gt: after } },
        orderBy: { id: "asc" },
        take: MAX_PAGE_SIZE,
      });
      // Only a shopper who has a refusal can have silenced the wallet agent, so the others need no further check.
      const refusals = await db.choice.groupBy({
        by: ["shopperId"],
        where: { shopperId: { in: batch.map(({ shopperId }) => shopperId) }, granted: false },
      });
      const refusing = new Set(refusals.map(({ shopperId }) => shopperId));
      for (const subscription of batch) {
        if (listed.length === take) break;
        if (!refusing.has(subscription.shopperId) || !(await isSilenced(runtime, subscription)))
          listed.push(subscription);
      }
      after = batch[MAX_PAGE_SIZE - 1]?.id;
    }
    return listed;
  });
}

import { z } from "zod";
import { handle } from "../../../domain/names/handles.ts";
import type { AgentMessageInput } from "../../../generated/schema/privacy.ts";
import type { Caller } from "../../../platform/access/caller.ts";
import { type Rate, spendRateLimit } from "../../../platform/database/rate-limit.ts";
import { requireFound } from "../../../platform/errors/refusal.ts";
import { parseInput, text } from "../../../platform/input/parse.ts";
import { after, DAY } from "../../../platform/runtime/clock.ts";
import { isSilenced } from "../profile/consent/silenced.ts";
import type { Runtime } from "../runtime.ts";
import { filterOf } from "./filter.ts";

const MESSAGE_RATE: Rate = { what: "messages to one subscriber", count: 10, minutes: 24 * 60 };
const RETENTION = 7 * DAY;

export interface Message {
  id: string;
  agentId: string;
  at: Date;
  text: string;
}

/** The wallet agent cannot tell whether the filter holds its message back, or whether it has been silenced. */
export async function sendMessage(runtime: Runtime, caller: Caller, input: AgentMessageInput): Promise<void> {
  const { db, vault, clock } = runtime;
  const { topic, text: body } = parseInput(z.object({ topic: handle, text: text(500) }), input);
  const walletAgents = await db.walletAgent.findMany({ where: { organizationId: caller.organizationId ?? "" } });
  const subscription = requireFound(
    await db.agentSubscription.findFirst({
      where: { id: input.address, agentId: { in: walletAgents.map((walletAgent) => walletAgent.id) } },
    }),
    "subscriber",
    "address",
  );
  const { id } = subscription;
  await spendRateLimit(db, MESSAGE_RATE, id, clock());
  if (await isSilenced(runtime, subscription)) return;
  await db.agentMessage.createMany({
    data: {
      subscriptionId: id,
      topics: [topic, "messages", ...(input.urgent ? ["urgent"] : [])],
      sealed: vault.seal(body, id),
      at: clock(),
    },
  });
}

export async function inboxOf(runtime: Runtime, shopperId: string): Promise<{ messages: Message[]; heldBack: number }> {
  // A silenced wallet agent's earlier messages are hidden too. Otherwise a message that the filter had held back could
  // appear after the shopper's refusal.
  const unsilencedIds: string[] = [];
  const subscriptions = await runtime.db.agentSubscription.findMany({ where: { shopperId, messages: { some: {} } } });
  for (const subscription of subscriptions) {
    if (!(await isSilenced(runtime, subscription))) unsilencedIds.push(subscription.id);
  }
  const all = await runtime.db.agentMessage.findMany({
    where: { subscriptionId: { in: unsilencedIds } },
    include: { subscription: true },
    orderBy: { id: "desc" },
    take: 200,
  });
  const admits = all.length > 0 ? await filterOf(runtime, shopperId) : () => true;
  const messages = all
    .filter(({ topics }) => admits(topics))
    .map(({ id, at, sealed, subscription }) => ({
      id,
      at,
      agentId: subscription.agentId,
      text: runtime.vault.open(sealed, subscription.id),
    }));
  return { messages, heldBack: all.length - messages.length };
}

export async function pruneMessages({ db, clock }: Runtime): Promise<void> {
  await db.agentMessage.deleteMany({ where: { at: { lt: after(clock(), -RETENTION) } } });
}

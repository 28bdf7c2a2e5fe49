import { Partner, RefusedError } from "../../../client/index.ts";
import type { Agent, Prisma } from "../../../generated/prisma/manufacturer/client.ts";
import { openKey } from "../../../platform/crypto/key-pairs.ts";
import { SECOND } from "../../../platform/runtime/clock.ts";
import type { Runtime } from "../runtime.ts";
import { answerIntent } from "./answer.ts";

/** Answering is idempotent, so the cursor may lag this far behind without harm. */
const SAVE_CURSOR_EVERY = SECOND;

/** Answers intents through the SDK and the public API, until the signal or until the agent's grant no longer holds. */
export async function runAgent(runtime: Runtime, agent: Agent, signal: AbortSignal): Promise<void> {
  const { holderId, chain } = agent;
  const key = openKey(runtime.vault, agent.sealedKey);
  const partner = new Partner({ url: runtime.settings.gatewayUrl, chain, key, signal, clock: runtime.clock });
  // Changes nothing once the partner has given the agent another chain.
  const save = (data: Prisma.AgentUpdateManyMutationInput): Promise<unknown> =>
    runtime.db.agent.updateMany({ where: { holderId, chain: { equals: chain } }, data });

  try {
    const head = await partner.intentCursor();
    const after = agent.cursor ?? head;
    await save({ status: "RUNNING", cursor: after });

    let savedAt = 0;
    for await (const intent of partner.intents({ after, onCursor: (cursor) => save({ cursor }) })) {
      if (new Date(intent.expiresAt) > runtime.clock()) await answerIntent(partner, intent);
      if (performance.now() - savedAt < SAVE_CURSOR_EVERY) continue;
      await save({ cursor: intent.cursor });
      savedAt = performance.now();
    }
  } catch (error) {
    if (!(error instanceof RefusedError) || error.transient) throw error;
    // Intents that old could not be answered anyway.
    await save(error.code === "CURSOR_EXPIRED" ? { cursor: null } : { status: "REFUSED" });
  }
}

import { Partner, RefusedError } from "../../../client/index.ts";
import type { Agent, Prisma } from "../../../generated/prisma/manufacturer/client.ts";
import { openKey } from "../../../platform/crypto/key-pairs.ts";
import { SECOND } from "../../../platform/runtime/clock.ts";
import type { Runtime } from "../runtime.ts";
import { answerIntent } from "./answer.ts";

/**
 * How often the cursor is saved. Answering an intent twice is harmless, so the saved cursor may lag this far behind.
 */
const SAVE_CURSOR_EVERY = SECOND;

/** Answers intents through the SDK and the public API, until the signal aborts or the grant is no longer valid. */
export async function runBrandAgent(runtime: Runtime, brandAgent: Agent, signal: AbortSignal): Promise<void> {
  const { holderId, chain: grantChain } = brandAgent;
  const key = openKey(runtime.vault, brandAgent.sealedKey);
  const partner = new Partner({
    url: runtime.settings.gatewayUrl,
    chain: grantChain,
    key,
    signal,
    clock: runtime.clock,
  });
  // Saves nothing once the partner has given the brand agent another grant chain.
  const save = (data: Prisma.AgentUpdateManyMutationInput): Promise<unknown> =>
    runtime.db.agent.updateMany({ where: { holderId, chain: { equals: grantChain } }, data });

  try {
    const head = await partner.intentCursor();
    const after = brandAgent.cursor ?? head;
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
    // After an expired cursor, the next run starts from now. The skipped intents are too old to be answered anyway.
    await save(error.code === "CURSOR_EXPIRED" ? { cursor: null } : { status: "REFUSED" });
  }
}

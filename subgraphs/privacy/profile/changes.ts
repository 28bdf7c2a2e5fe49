import type { Runtime } from "../runtime.ts";

/**
 * Tells the higher areas that a shopper's details, consent or wallet rules have changed, and waits for them. Call it
 * after the commit.
 */
export async function announceProfileChange(runtime: Runtime, shopperId: string): Promise<void> {
  for (const listener of runtime.profileListeners) await listener(runtime, shopperId);
}

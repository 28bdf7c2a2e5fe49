// The filter is a built-in wallet agent that holds back offers and messages, by their topics.
import { toHandle } from "../../../domain/names/handles.ts";
import { FILTER } from "../profile/wallet-agents.ts";
import type { Runtime } from "../runtime.ts";
import { factsForBuiltInAgent } from "./knowledge.ts";

/**
 * Returns a test of whether the shopper now wants an offer or message with some topics. Without a subscription to the
 * filter, everything passes.
 */
export async function filterOf(runtime: Runtime, shopperId: string): Promise<(topics: readonly string[]) => boolean> {
  const facts = await factsForBuiltInAgent(runtime, FILTER, shopperId);
  const topicsIn = (fact: string): string[] => (facts?.get(fact) ?? []).map(({ label }) => toHandle(label));
  const muted = topicsIn(":mutes");
  const only = topicsIn(":onlyWants");
  return (topics) =>
    !topics.some((topic) => muted.includes(topic)) &&
    (only.length === 0 || topics.some((topic) => only.includes(topic)));
}

import { toHandle } from "../../../domain/names/handles.ts";
import { FILTER } from "../profile/wallet-agents.ts";
import type { Runtime } from "../runtime.ts";
import { factsForBuiltInAgent } from "./knowledge.ts";

/** Whether something with these topics gets through just now. */
export async function filterOf(runtime: Runtime, shopperId: string): Promise<(topics: readonly string[]) => boolean> {
  const facts = await factsForBuiltInAgent(runtime, FILTER, shopperId);
  const topicsIn = (fact: string): string[] => (facts?.get(fact) ?? []).map(({ label }) => toHandle(label));
  const muted = topicsIn(":mutes");
  const only = topicsIn(":onlyWants");
  return (topics) =>
    !topics.some((topic) => muted.includes(topic)) &&
    (only.length === 0 || topics.some((topic) => only.includes(topic)));
}

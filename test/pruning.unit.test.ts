import { expect, test } from "vitest";
import { startPruning } from "../subgraphs/pruning.ts";

test("a pruner that fails is named in the log, and the others still run, one at a time", async () => {
  const steps = [];
  const log = { warn: (_, message) => steps.push(message) };
  const pruners = {
    slow: () => new Promise((resolve) => setTimeout(() => resolve(steps.push("slow")), 10)),
    rejects: () => Promise.reject(new Error("lost")),
    throws() {
      throw new Error("broken");
    },
    last: async () => steps.push("last"),
  };
  const pruning = startPruning(pruners, {}, log);
  await expect.poll(() => steps).toContain("last");
  await pruning.stop();
  expect(steps).toEqual([
    "slow",
    "Pruning rejects failed and will be tried again",
    "Pruning throws failed and will be tried again",
    "last",
  ]);
});

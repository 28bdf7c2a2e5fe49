import { readFileSync } from "node:fs";
import { BaseSequencer } from "vitest/node";

/**
 * Vitest starts the largest files first, unless it knows their times from an earlier run. But the slowest files are small ones
 * that start servers as processes. If those came last, the other workers would be idle.
 */
export class ProcessesFirst extends BaseSequencer {
  async sort(files) {
    const startsProcesses = ({ moduleId }) => /\bserve\(|spawnPart|whenReady/.test(readFileSync(moduleId, "utf8"));
    const sorted = await super.sort(files);
    return [...sorted.filter(startsProcesses), ...sorted.filter((file) => !startsProcesses(file))];
  }
}

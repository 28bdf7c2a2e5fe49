import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import { packagePath } from "../platform/runtime/package-root.ts";
import type { StopList } from "../platform/runtime/tasks.ts";
import { type Program, scratchFolder, startProgram } from "./scratch.ts";

const demoFile = z.object({
  url: z.string(),
  stores: z.object({ west: z.string(), east: z.string() }),
  tokens: z.object({ admin: z.string(), till: z.string(), shopper: z.string(), partner: z.string() }),
});

export type Demo = z.infer<typeof demoFile> & { data: string; server: Program };

/** Runs the built `aislewise serve` in a separate process, as an operator would. */
export function startServe(parts: StopList, flags: string[], env?: NodeJS.ProcessEnv): Promise<Program> {
  return startProgram(parts, [packagePath("dist/cli/main.js"), "serve", "--port", "0", ...flags], env);
}

/** Starts a new demo, or restarts the demo in `folder`. */
export async function startDemo(
  parts: StopList,
  flags: string[] = [],
  env?: NodeJS.ProcessEnv,
  folder?: string,
): Promise<Demo> {
  const data = folder ?? (await scratchFolder(parts));
  const server = await startServe(parts, ["--demo", "--data", data, ...flags], env);
  return { ...demoFile.parse(JSON.parse(await readFile(join(data, "demo.json"), "utf8"))), data, server };
}

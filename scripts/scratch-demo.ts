import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { z } from "zod";
import { packagePath } from "../platform/runtime/package-root.ts";
import type { StopList } from "../platform/runtime/tasks.ts";

const demoFile = z.object({
  url: z.string(),
  stores: z.object({ west: z.string(), east: z.string() }),
  tokens: z.object({ admin: z.string() }),
});

export type Demo = z.infer<typeof demoFile>;

/** A fresh demo from the built command, in a process of its own, as an operator runs it. */
export async function startDemo(
  parts: StopList,
  settings: string[] = [],
  env: NodeJS.ProcessEnv = {},
): Promise<Demo & { data: string }> {
  const data = await mkdtemp(join(tmpdir(), "aislewise-scratch-"));
  parts.add({ stop: () => rm(data, { recursive: true, force: true }) });

  const flags = ["--demo", "--data", data, "--port", "0", ...settings];
  const server = spawn(process.execPath, [packagePath("dist/cli/main.js"), "serve", ...flags], {
    env: { ...process.env, ...env },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const exited = once(server, "exit");
  parts.add({
    async stop() {
      server.kill();
      await exited;
    },
  });
  await Promise.race([once(server.stdout, "data"), exited]);
  return { ...demoFile.parse(JSON.parse(await readFile(join(data, "demo.json"), "utf8"))), data };
}

import { spawn } from "node:child_process";
import { once } from "node:events";
import { packagePath } from "../../platform/runtime/package-root.ts";

/** Runs a script of an installed package with this Node.js. What it prints is shown only when it fails. */
export async function runTool(script: string, args: string[], env: NodeJS.ProcessEnv = {}): Promise<void> {
  const tool = spawn(process.execPath, [packagePath("node_modules", script), ...args], {
    env: { ...process.env, ...env },
  });
  const output: Buffer[] = [];
  for (const stream of [tool.stdout, tool.stderr]) stream.on("data", (chunk: Buffer) => output.push(chunk));
  const [status] = await once(tool, "close");
  if (status === 0) return;
  console.error(String(Buffer.concat(output)));
  process.exit(1);
}

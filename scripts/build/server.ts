// Compiles the command, the server and the SDK into dist/.
import { existsSync } from "node:fs";
import { chmod, readdir, rm } from "node:fs/promises";
import { runTool } from "./run-tool.ts";

for (const entry of existsSync("dist") ? await readdir("dist") : [])
  if (entry !== "web") await rm(`dist/${entry}`, { recursive: true });
await runTool("@typescript/native/bin/tsc", ["--project", "tsconfig.build.json"]);
await chmod("dist/cli/main.js", 0o755);

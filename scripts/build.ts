import { chmod, rm } from "node:fs/promises";
import { generatePrismaClients } from "./generate-prisma.ts";
import { generateTypes } from "./generate-types.ts";
import { runTool } from "./run-tool.ts";

await Promise.all(["generated", "dist"].map((folder) => rm(folder, { recursive: true, force: true })));
await Promise.all([generatePrismaClients(), generateTypes()]);
await Promise.all([
  runTool("@typescript/native/bin/tsc", ["--project", "tsconfig.build.json"]),
  runTool("vite/bin/vite.js", ["build", "web", "--logLevel", "warn"]),
]);
await chmod("dist/cli/main.js", 0o755);

import { rm } from "node:fs/promises";
import { SUBGRAPH_NAMES } from "../../platform/runtime/subgraph-names.ts";
import { runTool } from "./run-tool.ts";

// Generating needs no schema engine, but Prisma downloads one unless it is pointed at some executable.
const OFFLINE = { CHECKPOINT_DISABLE: "1", PRISMA_SCHEMA_ENGINE_BINARY: process.execPath };

await rm("generated/prisma", { recursive: true, force: true });
await Promise.all(
  SUBGRAPH_NAMES.map((name) =>
    runTool("prisma/build/index.js", ["generate", "--schema", `prisma/${name}/schema.prisma`], OFFLINE),
  ),
);

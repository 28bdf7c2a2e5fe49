import { runTool } from "./run-tool.ts";

await runTool("vite/bin/vite.js", ["build", "web", "--logLevel", "warn"]);

import { runTool } from "./run-tool.ts";

// With any other NODE_ENV, such as the one that Vitest sets, Vite would bundle React's larger development build.
await runTool("vite/bin/vite.js", ["build", "web", "--logLevel", "warn"], { NODE_ENV: "production" });

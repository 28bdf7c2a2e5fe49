// Writes the declaration files that `aislewise/client` ships with.
import { runTool } from "./run-tool.ts";

await runTool("@typescript/native/bin/tsc", ["--project", "tsconfig.sdk.json"]);

import { resolve } from "node:path";
import { Command } from "commander";
import { SetupCode } from "../generated/operations/tools.ts";
import { ask } from "../platform/transport/ask.ts";
import { readSettings, runsPart, type Settings, secretSettings, settingOptions } from "../server/settings.ts";
import type { RunningServer } from "../server/start.ts";
import { stopSignal } from "./stop-signal.ts";

const EXAMPLES = `
Examples:
  aislewise serve --demo
  aislewise serve --data /var/lib/aislewise --host 0.0.0.0 --port 8080`;

export function serveCommand(): Command {
  const command = new Command("serve").description("run the server").addHelpText("after", EXAMPLES);
  for (const option of settingOptions()) command.addOption(option);
  return command.action((flags: Record<string, unknown>) => serve(readSettings({ ...flags, ...secretSettings() })));
}

async function serve(settings: Settings): Promise<void> {
  const signalled = stopSignal();
  // Imported here, so that commands that do not run the server start without loading it.
  const { startServer } = await import("../server/start.ts");
  const server = await startServer(settings, { notice: (line) => console.error(line) });
  try {
    console.log(await startupMessage(server, settings));
    await signalled;
  } finally {
    await server.stop();
  }
}

async function startupMessage({ origin, url, subgraphs }: RunningServer, settings: Settings): Promise<string> {
  if (!runsPart(settings, "gateway")) return `Aislewise serves ${settings.only?.join(", ")} at ${origin}`;

  const lines = [
    `Aislewise is ready at ${origin}`,
    "",
    `  Shop      ${origin}/shop`,
    `  Staff     ${origin}/staff`,
    `  Till      ${origin}/till`,
    `  Console   ${origin}/console`,
    `  Partner   ${origin}/partner`,
    `  Agent     ${origin}/agent`,
    `  API       ${url}`,
    `  GraphiQL  ${origin}/graphiql`,
  ];
  if (settings.demo) {
    lines.push(
      `  Tokens    ${resolve(settings.data, "demo.json")}`,
      "",
      "This is a demo: whoever can reach it can sign in as anyone.",
    );
  } else {
    // If the parts run as separate processes, the identity subgraph may not be up yet.
    const code = await ask(subgraphs.identity, SetupCode, {}).then(
      ({ setupCode }) => setupCode,
      () => null,
    );
    if (code) {
      lines.push(
        "",
        "There is no administrator yet. Create the first in the console, or here, with this one-time code:",
        "",
      );
      lines.push(`  npx aislewise setup --url ${url} --code ${code} --name "Your Name" --email you@example.com`);
    }
  }
  return `${lines.join("\n")}\n`;
}

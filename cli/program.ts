import { readFileSync } from "node:fs";
import { Command } from "commander";
import { packagePath } from "../platform/runtime/package-root.ts";

const COMMANDS: Record<string, () => Promise<Command>> = {
  serve: async () => (await import("./serve.ts")).serveCommand(),
  setup: async () => (await import("./accounts/commands.ts")).setupCommand(),
  "sign-in": async () => (await import("./accounts/commands.ts")).signInCommand(),
  backup: async () => (await import("./backup.ts")).backupCommand(),
  restore: async () => (await import("./backup.ts")).restoreCommand(),
  erasures: async () => (await import("./backup.ts")).erasuresCommand(),
  import: async () => (await import("./import.ts")).importCommand(),
  export: async () => (await import("./export/command.ts")).exportCommand(),
  keys: async () => (await import("./grants/keys-command.ts")).keysCommand(),
  grant: async () => (await import("./grants/grant-command.ts")).grantCommand(),
  brand: async () => (await import("./brand.ts")).brandCommand(),
  subgraph: async () => (await import("./subgraph/command.ts")).subgraphCommand(),
  audit: async () => (await import("./audit/command.ts")).auditCommand(),
  quote: async () => (await import("./quote/command.ts")).quoteCommand(),
  bank: async () => (await import("./bank.ts")).bankCommand(),
  barcode: async () => (await import("./barcode.ts")).barcodeCommand(),
  match: async () => (await import("./match.ts")).matchCommand(),
  segment: async () => (await import("./segment.ts")).segmentCommand(),
  simulate: async () => (await import("./simulate.ts")).simulateCommand(),
  wallet: async () => (await import("./wallet.ts")).walletCommand(),
};

/**
 * Loads only the requested command, so that it starts quickly. For an unknown name it loads all commands, for the help
 * text.
 */
export async function createProgram(commandName = ""): Promise<Command> {
  const { version, description } = JSON.parse(readFileSync(packagePath("package.json"), "utf8")) as Record<
    "version" | "description",
    string
  >;
  const program = new Command("aislewise")
    .description(description)
    .version(version)
    .addHelpText("after", "\nExample:\n  aislewise serve --demo");
  const isKnown = Object.hasOwn(COMMANDS, commandName);
  for (const [name, load] of Object.entries(COMMANDS))
    if (!isKnown || name === commandName) program.addCommand(await load());
  return program;
}

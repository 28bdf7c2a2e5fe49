import { readFileSync } from "node:fs";
import { Command } from "commander";
import { z } from "zod";
import { packagePath } from "../platform/runtime/package-root.ts";
import { setupCommand, signInCommand } from "./accounts/commands.ts";
import { auditCommand } from "./audit/command.ts";
import { backupCommand, restoreCommand } from "./backup/commands.ts";
import { bankCommand } from "./bank/command.ts";
import { barcodeCommand } from "./barcode/command.ts";
import { brandCommand } from "./brand/command.ts";
import { exportCommand } from "./export/command.ts";
import { grantCommand } from "./grants/grant-command.ts";
import { keysCommand } from "./grants/keys-command.ts";
import { importCommand } from "./import/command.ts";
import { matchCommand } from "./match/command.ts";
import { quoteCommand } from "./quote/command.ts";
import { segmentCommand } from "./segment/command.ts";
import { serveCommand } from "./serve/command.ts";
import { simulateCommand } from "./simulate/command.ts";
import { walletCommand } from "./wallet/command.ts";

const COMMANDS = [
  serveCommand,
  setupCommand,
  signInCommand,
  backupCommand,
  restoreCommand,
  importCommand,
  exportCommand,
  keysCommand,
  grantCommand,
  brandCommand,
  auditCommand,
  quoteCommand,
  bankCommand,
  barcodeCommand,
  matchCommand,
  segmentCommand,
  simulateCommand,
  walletCommand,
];

export function createProgram(): Command {
  const { version, description } = z
    .object({ version: z.string(), description: z.string() })
    .parse(JSON.parse(readFileSync(packagePath("package.json"), "utf8")));
  const program = new Command("aislewise")
    .description(description)
    .version(version)
    .addHelpText("after", "\nExample:\n  aislewise serve --demo");
  for (const command of COMMANDS) program.addCommand(command());
  return program;
}

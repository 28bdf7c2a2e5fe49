import { Command } from "commander";
import { send } from "../../client/send.ts";
import { AuditHead } from "../../generated/operations/tools.ts";
import { readTextFile } from "../../importer/files/decode.ts";
import { type ConnectionFlags, endpointOf, withConnectionFlags } from "../connection.ts";
import { verifyLog } from "./verify.ts";

export function auditCommand(): Command {
  const audit = new Command("audit")
    .description("keep checkpoints of the audit log, and check it against them")
    .addHelpText("after", "\nExample:\n  aislewise audit verify --checkpoints checkpoints.txt");

  withConnectionFlags(audit.command("checkpoint"))
    .description("print the log's latest signed checkpoint; a partner's token will do")
    .addHelpText("after", "\nExample:\n  aislewise audit checkpoint >> checkpoints.txt")
    .action(async (flags: ConnectionFlags) => {
      console.log((await send(await endpointOf(flags), AuditHead, {})).auditCheckpoint.jws);
    });

  withConnectionFlags(audit.command("verify"))
    .description("find an edited, removed or reordered record; a partner can check that the log has only grown")
    .option("--checkpoints <file>", "checkpoints that you have kept, one to a line")
    .addHelpText("after", "\nExample:\n  aislewise audit verify --checkpoints checkpoints.txt")
    .action(async (flags: ConnectionFlags & { checkpoints?: string }) => {
      const kept = flags.checkpoints === undefined ? undefined : await readTextFile(flags.checkpoints);
      const { sound, lines } = await verifyLog(await endpointOf(flags), kept);
      console.log(lines.join("\n"));
      if (!sound) process.exitCode = 1;
    });
  return audit;
}

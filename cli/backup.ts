import { Command } from "commander";
import { using } from "../platform/runtime/tasks.ts";
import { readSettings, secretSettings, settingOptions } from "../server/settings.ts";
import { type ConnectionFlags, endpointOf, withConnectionFlags } from "./connection.ts";

type Flags = Record<string, unknown>;

/** Adds the flags that locate the data. They are the same flags and environment variables as for `serve`. */
function withDataFlags(command: Command): Command {
  for (const option of settingOptions(["data", "databaseUrl", "databasePrefix", "subgraphDatabase"]))
    command.addOption(option);
  return command.option("--demo", "use the demo's usual folder");
}

export function backupCommand(): Command {
  return withDataFlags(new Command("backup"))
    .description("write all four databases and the keys to one file; the server may be running")
    .argument("<file>", "a new file")
    .option("--no-keys", "leave out the secret and the encryption keys, which you then keep yourself")
    .addHelpText("after", "\nExample:\n  aislewise backup monday.backup --data /var/lib/aislewise")
    .action(async (file: string, flags: Flags) => {
      const settings = readSettings({ ...flags, ...secretSettings() });
      const { backUp } = await import("../server/backup/back-up.ts");
      const rows = await using((parts) => backUp(parts, settings, file, flags.keys !== false));
      console.log(
        `Wrote ${rows} rows to ${file}.${flags.keys ? " It holds the keys too, so guard it as you do the server." : ""}`,
      );
    });
}

export function restoreCommand(): Command {
  return withDataFlags(new Command("restore"))
    .description("fill a new data folder, or empty databases of your own, from a backup")
    .argument("<file>", "what `aislewise backup` wrote")
    .option("--erasures <list>", "what `aislewise erasures` printed; those made after the backup are repeated")
    .addHelpText(
      "after",
      "\nExamples:\n  aislewise restore monday.backup --data /var/lib/aislewise --erasures erasures.txt\n  aislewise restore monday.backup --database-url postgres://admin@db.example/postgres",
    )
    .action(async (file: string, { erasures: list, ...flags }: Flags & { erasures?: string }) => {
      const settings = readSettings({ ...flags, ...secretSettings() });
      const { restore } = await import("../server/backup/restore.ts");
      const { at, erasures } = await using((parts) => restore(parts, settings, file, list));
      console.log(`Restored the data as it was at ${at}. Start \`aislewise serve\` with the same flags.`);
      console.log(
        list === undefined
          ? "No --erasures list was given, so shoppers who were erased after the backup are back."
          : `Erasures to repeat at that start: ${erasures}.`,
      );
    });
}

export function erasuresCommand(): Command {
  return withConnectionFlags(new Command("erasures"))
    .description("print the list of erasures, to keep apart from the backups for `restore --erasures`")
    .addHelpText("after", "\nExample:\n  aislewise erasures > erasures.new && mv erasures.new erasures.txt")
    .action(async (flags: ConnectionFlags) => {
      const { fetchErasureList } = await import("../server/backup/erasures.ts");
      console.log((await fetchErasureList(await endpointOf(flags))).join("\n"));
    });
}

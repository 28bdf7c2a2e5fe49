import { Command, InvalidArgumentError } from "commander";
import { z } from "zod";
import { eachNode, send } from "../../client/send.ts";
import { FinishedVisits } from "../../generated/operations/tools.ts";
import { csvOf } from "../../importer/export-csv.ts";
import { KINDS } from "../../importer/kinds/index.ts";
import { type ConnectionFlags, endpointOf, withConnectionFlags } from "../connection.ts";
import { print } from "../output.ts";

interface Flags extends ConnectionFlags {
  store?: string;
  from?: string;
  until?: string;
}

export function exportCommand(): Command {
  const visits = new Command("visits")
    .description("print finished visits with their timelines, newest first, one JSON object to a line")
    .option("--store <id>", "only those in this store")
    .option("--from <time>", "only those that started at or after this date (UTC) or instant", instant)
    .option("--until <time>", "only those that started before it", instant)
    .addHelpText("after", "\nExample:\n  aislewise export visits --from 2026-03-01 --until 2026-04-01 > march.jsonl")
    .action(exportVisits);
  const command = new Command("export")
    .description("take data out of a running server")
    .addHelpText("after", "\nExample:\n  aislewise export products > products.csv");
  for (const [name, kind] of KINDS) {
    withConnectionFlags(command.command(name).description(`print the ${name} as CSV that imports unchanged`))
      .addHelpText("after", `\nExample:\n  aislewise export ${name} > ${name}.csv`)
      .action(async (flags: ConnectionFlags) => {
        for await (const text of csvOf(kind, await endpointOf(flags))) await print(text);
      });
  }
  return command.addCommand(withConnectionFlags(visits));
}

async function exportVisits(flags: Flags): Promise<void> {
  const endpoint = await endpointOf(flags);
  const filter = { storeId: flags.store, from: flags.from, until: flags.until, live: false };
  for await (const visit of eachNode(
    async (after) => (await send(endpoint, FinishedVisits, { filter, after })).visits,
  )) {
    await print(`${JSON.stringify(visit)}\n`);
  }
}

function instant(value: string): string {
  if (z.union([z.iso.date(), z.iso.datetime({ offset: true })]).safeParse(value).success)
    return new Date(value).toISOString();
  throw new InvalidArgumentError("Write it like 2026-03-01 or 2026-03-01T09:00:00-05:00.");
}

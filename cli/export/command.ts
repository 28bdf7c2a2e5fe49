import { once } from "node:events";
import { Command, InvalidArgumentError } from "commander";
import { z } from "zod";
import { FinishedVisits } from "../../generated/operations/cli.ts";
import { type ConnectionFlags, eachNode, endpointOf, send, withConnectionFlags } from "../connection.ts";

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
  return new Command("export").description("take data out of a running server").addCommand(withConnectionFlags(visits));
}

async function exportVisits(flags: Flags): Promise<void> {
  const endpoint = await endpointOf(flags);
  const filter = { storeId: flags.store, from: flags.from, until: flags.until, live: false };
  for await (const visit of eachNode(
    async (after) => (await send(endpoint, FinishedVisits, { filter, after })).visits,
  )) {
    if (!process.stdout.write(`${JSON.stringify(visit)}\n`)) await once(process.stdout, "drain");
  }
}

function instant(value: string): string {
  if (z.union([z.iso.date(), z.iso.datetime({ offset: true })]).safeParse(value).success)
    return new Date(value).toISOString();
  throw new InvalidArgumentError("Write it like 2026-03-01 or 2026-03-01T09:00:00-05:00.");
}

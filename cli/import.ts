import { open } from "node:fs/promises";
import { resolve } from "node:path";
import { Command } from "commander";
import { type OpenFile, openFile, type Rejection } from "../importer/files/read.ts";
import type { Pair, ReadFlags } from "../importer/files/read-options.ts";
import { readOptionsOf } from "../importer/files/read-options.ts";
import { KINDS } from "../importer/kinds/index.ts";
import type { AnyKind } from "../importer/kinds/kind.ts";
import { Rejections, rejectedCsvHeader, rejectedCsvRows } from "../importer/rejections.ts";
import { type ImportOptions, type Outcome, retailerCurrency, runImport, toAssignments } from "../importer/run.ts";
import { messageOf, OperatorError } from "../platform/errors/operator-error.ts";
import { type ConnectionFlags, endpointOf, withConnectionFlags } from "./connection.ts";
import { print, progressLine } from "./output.ts";
import { collectPair, withReadFlags } from "./read-flags.ts";

const REJECTIONS_SHOWN = 20;
/** A dry run does not contact a server, so it cannot look up the retailer's currency. */
const DRY_RUN_CURRENCY = "USD";
/** These imports need `USER_MODELS_SHARE`, which a supplier has and an administrator does not. */
const SUPPLIER_KINDS = ["people", "registrations"];

interface Flags extends ConnectionFlags, ReadFlags {
  dryRun?: true;
  json?: true;
  keepGood?: true;
  rejected?: string;
  assign?: Pair[];
}

export function importCommand(): Command {
  const command = new Command("import")
    .description("import a retailer's own files, all or nothing")
    .addHelpText("after", "\nExample:\n  aislewise import products catalogue.xlsx --dry-run");
  for (const [name, kind] of KINDS) {
    const subcommand = command
      .command(name)
      .description(`load a file of ${name === "prices" ? "stores' own prices and stock" : name}`)
      .argument("<file>", "CSV, TSV, xlsx, JSON Lines or a product feed; it may be gzipped")
      .option("--dry-run", "only read the file; needs no server")
      .option("--json", "print the result as JSON")
      .option("--keep-good", "store the good rows although some are rejected")
      .option("--rejected <file>", "write the rejected rows there, as CSV")
      .addHelpText(
        "after",
        `\nExample:\n  aislewise import ${name} ${name}.csv --map ${Object.keys(kind.headers)[0]}=Nr --rejected to-fix.csv`,
      )
      .action((path: string, flags: Flags) => importFile(name, kind, path, flags));
    if (name === "products")
      subcommand
        .option("--assign <brand=partner>", "assign a brand to a partner, by name or id; repeatable", collectPair)
        .option("--allow-no-barcode", "keep products that have only a SKU, for purchases to name");
    withConnectionFlags(withReadFlags(subcommand, kind), SUPPLIER_KINDS.includes(name) ? "grant exchange" : "sign-in");
  }
  return command;
}

async function importFile(name: string, kind: AnyKind, path: string, flags: Flags): Promise<void> {
  if (flags.rejected && resolve(flags.rejected) === resolve(path))
    throw new OperatorError("--rejected names the file that is being read.");
  const endpoint = flags.dryRun ? null : await endpointOf(flags);
  const brands = endpoint ? await toAssignments(endpoint, flags.assign ?? []) : [];
  const file = await openFile(path, kind, {
    ...readOptionsOf(flags),
    assumedCurrency: endpoint ? await retailerCurrency(endpoint) : DRY_RUN_CURRENCY,
  });
  const rejections = new Rejections(flags.json ? Number.POSITIVE_INFINITY : REJECTIONS_SHOWN);
  const progress = progressLine();
  const output = flags.rejected
    ? await open(flags.rejected, "w").catch((error: unknown) =>
        Promise.reject(new OperatorError(`Cannot write the rejected rows: ${messageOf(error)}.`)),
      )
    : undefined;
  await output?.writeFile(rejectedCsvHeader(file.header));

  const options: ImportOptions = {
    keepGood: flags.keepGood,
    brands,
    onRejected(rejected: Rejection[]) {
      rejections.add(rejected);
      return rejected.length > 0 && output?.writeFile(rejectedCsvRows(rejected));
    },
    onProgress: (rows, share) => progress.show(`Read ${rows} rows (${Math.floor(100 * share)}%)`),
  };
  const outcome = await (endpoint
    ? runImport(endpoint, kind, file, options)
    : dryRun(file, options, flags.json)
  ).finally(() => {
    progress.end();
    return output?.close();
  });

  const { stored, good, ...counts } = outcome;
  const rejected = rejections.shown;
  const notices = file.notices();
  for (const notice of notices) console.error(notice);
  if (flags.json && endpoint) {
    await print(`${JSON.stringify({ ...counts, rejected })}\n`);
  } else if (flags.json) {
    // Finish the JSON object that `dryRun` began.
    await print(`],${JSON.stringify({ rejected, notices }).slice(1)}\n`);
  } else {
    const rows = good === 1 ? "1 row" : `${good} rows`;
    const summary = endpoint
      ? `Imported ${rows} of ${name}: ${counts.created} new, ${counts.updated} changed, ${counts.unchanged} unchanged`
      : `${rows} of ${name} can be imported`;
    console.log([...rejections.lines(), ...(stored ? [`${summary}; ${rejections.count} rejected.`] : [])].join("\n"));
  }
  if (!stored)
    throw new OperatorError(
      `Nothing was imported, as ${rejections.count} of ${good + rejections.count} rows were rejected. --keep-good stores the others.`,
    );
}

/** With `json`, this prints the rows as it reads them. The caller must print the end of the JSON object. */
async function dryRun(
  file: OpenFile<unknown>,
  { onRejected, onProgress }: ImportOptions,
  json?: boolean,
): Promise<Outcome> {
  let good = 0;
  let bad = 0;
  let opening = '{"rows":[';
  for await (const { rows, rejected, progress } of file.batches) {
    if (json && rows.length > 0) {
      await print(opening + rows.map(({ row, value }) => JSON.stringify({ row, ...(value as object) })).join());
      opening = ",";
    }
    good += rows.length;
    bad += rejected.length;
    await onRejected(rejected);
    onProgress(good + bad, progress);
  }
  if (json && good === 0) await print(opening);
  return { stored: true, good, created: 0, updated: 0, unchanged: 0 };
}

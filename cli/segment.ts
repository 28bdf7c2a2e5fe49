import { Command } from "commander";
import { segmentCustomers } from "../domain/insight/segments.ts";
import { openFile } from "../importer/files/read.ts";
import type { ReadFlags } from "../importer/files/read-options.ts";
import { readOptionsOf } from "../importer/files/read-options.ts";
import { PURCHASES } from "../importer/kinds/purchases.ts";
import { OperatorError } from "../platform/errors/operator-error.ts";
import { DAY } from "../platform/runtime/clock.ts";
import { print } from "./output.ts";
import { withReadFlags } from "./read-flags.ts";

const REJECTIONS_SHOWN = 20;

export function segmentCommand(): Command {
  const command = new Command("segment")
    .description("preview the segments that a file of purchases gives; it needs no server")
    .argument("<file>", "anything that `import purchases` reads")
    .option("--json", "print every customer as JSON")
    .addHelpText("after", "\nExample:\n  aislewise segment purchases.csv --currency GBP --json")
    .action(segment);
  return withReadFlags(command, PURCHASES);
}

async function segment(path: string, flags: ReadFlags & { json?: true }): Promise<void> {
  const file = await openFile(
    path,
    { ...PURCHASES, required: [["customer"], ...PURCHASES.required] },
    { ...readOptionsOf(flags), assumedCurrency: "USD" },
  );
  const totalsByCustomer = new Map<string, { days: Set<string>; monetary: number }>();
  const rejected: { row: number; code: string; message: string }[] = [];
  const currencies = new Set<string>();
  let withoutCustomer = 0;
  for await (const batch of file.batches) {
    rejected.push(...batch.rejected.map(({ row, code, message }) => ({ row, code, message })));
    for (const { customer, day, quantity, amount } of batch.rows.map(({ value }) => value)) {
      if (!customer) withoutCustomer += 1;
      else {
        const totals = totalsByCustomer.get(customer) ?? { days: new Set<string>(), monetary: 0 };
        if (quantity > 0) totals.days.add(day);
        totalsByCustomer.set(customer, { ...totals, monetary: totals.monetary + amount.minor });
        currencies.add(amount.currency);
      }
    }
  }
  if (currencies.size > 1)
    throw new OperatorError(
      `The file has ${[...currencies].join(" and ")}, which cannot be added up. Split it by currency.`,
    );

  const customers = segmentCustomers(
    [...totalsByCustomer].map(([id, { days, monetary }]) => {
      const lastPurchase = [...days].sort().at(-1) ?? null;
      return {
        id,
        lastPurchase,
        // Only the ranking matters here, so recency is counted from 1970 and not from today.
        recency: lastPurchase ? -Date.parse(lastPurchase) / DAY : Number.POSITIVE_INFINITY,
        frequency: days.size,
        monetary,
      };
    }),
  ).map(({ recency: _, ...customer }) => customer);

  for (const line of [
    ...file.notices(),
    ...rejected.slice(0, REJECTIONS_SHOWN).map(({ row, message }) => `Row ${row}: ${message}`),
  ])
    console.error(line);
  console.error(
    `${customers.length} customers. Left out: ${withoutCustomer} lines without a customer, and ${rejected.length} rejected.`,
  );
  if (flags.json)
    return print(
      `${JSON.stringify({ customers, currency: [...currencies][0] ?? null, linesWithoutCustomer: withoutCustomer, rejected })}\n`,
    );
  for (const name of new Set(customers.map((customer) => customer.segment).sort()))
    await print(`${name.padEnd(12)}${customers.filter((customer) => customer.segment === name).length}\n`);
}

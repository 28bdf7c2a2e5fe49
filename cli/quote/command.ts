import { Command } from "commander";
import { toDecimal } from "../../domain/money/money.ts";
import { readJsonFile } from "../../importer/files/json-file.ts";
import { priceWhatIf, type WhatIf } from "./what-if.ts";

const EXAMPLE = `
A basket looks like this:
  {"currency": "USD",
   "lines": [{"sku": "a", "unitPrice": "3.25", "quantity": 20}],
   "discounts": [{"type": "percent", "percent": 10, "scope": "line", "skus": ["a"]}],
   "returns": [{"sku": "a", "quantity": 1}]}

Example:
  aislewise quote basket.json --json`;

export function quoteCommand(): Command {
  return new Command("quote")
    .argument("<file>", "a basket in JSON")
    .description("price a what-if basket with the till's own code; it needs no server")
    .option("--json", "print JSON, with amounts in minor units")
    .addHelpText("after", EXAMPLE)
    .action(async (file: string, { json }: { json?: boolean }) => {
      const priced = await readJsonFile(file, priceWhatIf);
      console.log(json ? JSON.stringify(priced, null, 2) : inWords(priced));
    });
}

function inWords({ currency, lines, discounts, subtotal, discount, total, rebate, refund }: WhatIf): string {
  const row = (label: string, minor: number): string =>
    `${label.padEnd(30)} ${toDecimal({ minor, currency }).padStart(12)}`;
  return [
    ...lines.map((line) => row(`${line.quantity} × ${line.sku}`, line.total + line.discount)),
    row("Subtotal", subtotal),
    ...discounts.flatMap(({ because }, index) =>
      because ? [`Discount ${index + 1} does not apply: ${because.toLowerCase().replaceAll("_", " ")}`] : [],
    ),
    row("Discount", -discount),
    row(`Total in ${currency}`, total),
    ...(rebate > 0 ? [row("Rebate, credited later", rebate)] : []),
    ...(refund > 0 ? [row("Refund", refund)] : []),
  ].join("\n");
}

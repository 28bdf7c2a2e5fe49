import { Command, InvalidArgumentError, Option } from "commander";
import { expandLayouts, isInStore, NATIONAL_LAYOUTS } from "../domain/barcodes/in-store.ts";
import { readScan } from "../domain/barcodes/scan.ts";

const PREFIXES = { "ean-8": "]E4", "upc-e": "]E0" };

const EXAMPLES = `
Examples:
  aislewise barcode '(01)09520123456788(17)270331' --json
  aislewise barcode 2388060112344 --layout FI`;

interface Flags {
  json?: true;
  format?: keyof typeof PREFIXES;
  layout?: string[];
}

export function barcodeCommand(): Command {
  return new Command("barcode")
    .description("say which product a scanned text stands for; it needs no server")
    .argument("<text>", "a GTIN, a UPC-E, a GS1 element string or a Digital Link")
    .option("--json", "print JSON")
    .addOption(new Option("--format <symbol>", "which kind eight digits are").choices(Object.keys(PREFIXES)))
    .option(
      "--layout <layout>",
      `of in-store labels, such as 23IIIIIIW.WWW or one of ${Object.keys(NATIONAL_LAYOUTS).join(", ")}; repeatable`,
      layouts,
    )
    .addHelpText("after", EXAMPLES)
    .action((text: string, { json, format, layout }: Flags) => {
      const { readings, elements } = readScan(format ? PREFIXES[format] + text.trim() : text, layout);
      const { gtin, measure } = readings.find((reading) => reading.measure) ?? readings[0];
      const asUpcE = measure ? undefined : readings[1]?.gtin;
      const facts = { gtin, asUpcE, inStore: isInStore(gtin), ...(measure && { [measure.kind]: measure.value }) };
      if (asUpcE) console.error("These digits are both an EAN-8 and a UPC-E. Say which with --format.");
      const lines = [...Object.entries(facts), ...elements.map(([ai, data]) => [`(${ai})`, data])].filter(
        ([, value]) => value,
      );
      console.log(
        json
          ? JSON.stringify({ ...facts, elements: elements.map(([ai, value]) => ({ ai, value })) })
          : lines.map((line) => line.join("\t")).join("\n"),
      );
    });
}

function layouts(value: string, earlier: string[] = []): string[] {
  const expanded = expandLayouts([...earlier, value]);
  if (expanded) return expanded;
  throw new InvalidArgumentError("It is neither a layout of twelve places nor a country that has one.");
}

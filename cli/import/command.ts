import { Command, InvalidArgumentError, Option } from "commander";
import { OperatorError } from "../../platform/errors/operator-error.ts";
import { isCurrency } from "../../platform/money/money.ts";
import { type ConnectionFlags, endpointOf, withConnectionFlags } from "../connection.ts";
import { PRODUCT_HEADERS, type ProductFile, type ReadOptions, readProducts } from "./read-products.ts";
import { chainCurrency, toAssignments, uploadProducts } from "./upload.ts";

const REJECTIONS_SHOWN = 20;
/** A dry run has no server to ask. */
const DRY_RUN_CURRENCY = "USD";

const EXAMPLES = `
Examples:
  aislewise import products catalogue.csv --dry-run
  aislewise import products catalogue.csv --map barcode=Artikelnummer --assign "Lumora=Lumora Electronics"`;

type Pair = [string, string];

interface Flags extends ConnectionFlags {
  dryRun?: true;
  json?: true;
  currency?: string;
  decimal?: "point" | "comma";
  map?: Pair[];
  assign?: Pair[];
}

export function importCommand(): Command {
  const products = new Command("products")
    .description("load a CSV file of products into a running server, all or nothing")
    .argument("<file>", "with columns for barcode and name, and optionally brand, category, price and currency")
    .option("--dry-run", "only read the file; needs no server")
    .option("--json", "print the result as JSON")
    .option(
      "--currency <code>",
      `of the prices (default: that of the chain's stores; ${DRY_RUN_CURRENCY} in a dry run)`,
      currencyCode,
    )
    .addOption(
      new Option("--decimal <mark>", "what stands before the decimals, if the file does not show it").choices([
        "point",
        "comma",
      ]),
    )
    .option("--map <field=header>", "say which column a field is in; repeatable", columnPair)
    .option("--assign <brand=partner>", "assign a brand to a partner, by name or id; repeatable", pair)
    .addHelpText("after", EXAMPLES)
    .action((file: string, flags: Flags) => (flags.dryRun ? dryRun(file, flags) : importProducts(file, flags)));
  return new Command("import").description("load a chain's own files").addCommand(withConnectionFlags(products));
}

async function dryRun(path: string, flags: Flags): Promise<void> {
  const file = await read(path, flags, DRY_RUN_CURRENCY);
  if (flags.json) return console.log(JSON.stringify(file));
  console.log(
    [
      ...rejections(file),
      `${file.rows.length} products can be imported; ${file.rejected.length} rows are rejected.`,
    ].join("\n"),
  );
}

async function importProducts(path: string, flags: Flags): Promise<void> {
  const endpoint = await endpointOf(flags);
  const file = await read(path, flags, await chainCurrency(endpoint));
  const { rows, rejected } = file;
  if (rejected.length > 0) {
    console.log(flags.json ? JSON.stringify({ rejected }) : rejections(file).join("\n"));
    throw new OperatorError(
      `Nothing was imported, as ${rejected.length} of ${rows.length + rejected.length} rows were rejected.`,
    );
  }

  const products = rows.map(({ gtin, name, brand, category, price }) => ({
    barcode: gtin,
    name,
    brand,
    category,
    price,
  }));
  const brands = await toAssignments(endpoint, flags.assign ?? []);
  const counts = await uploadProducts(endpoint, products, brands, (sent) => {
    if (process.stderr.isTTY) process.stderr.write(`Sent ${sent} of ${rows.length}${sent < rows.length ? "\r" : "\n"}`);
  });
  const summary = `Imported ${rows.length} products: ${counts.created} new, ${counts.updated} changed, ${counts.unchanged} unchanged.`;
  console.log(flags.json ? JSON.stringify({ ...counts, rejected }) : summary);
}

async function read(
  path: string,
  { map = [], decimal, currency }: Flags,
  assumedCurrency: string | undefined,
): Promise<ProductFile> {
  const marks = { point: ".", comma: "," } as const;
  const options: ReadOptions = {
    map: Object.fromEntries(map),
    decimal: decimal && marks[decimal],
    currency,
    assumedCurrency,
  };
  const file = await readProducts(path, options);
  for (const notice of file.notices) console.error(notice);
  return file;
}

function rejections({ rejected }: ProductFile): string[] {
  const lines = rejected.slice(0, REJECTIONS_SHOWN).map(({ row, message }) => `Row ${row}: ${message}`);
  return rejected.length > lines.length
    ? [...lines, `… and ${rejected.length - lines.length} more; --json lists all.`]
    : lines;
}

function pair(value: string, earlier: Pair[] = []): Pair[] {
  const [left, right] = value.split(/=(.*)/s, 2).map((side) => side.trim());
  if (!left || !right) throw new InvalidArgumentError("It needs a name on each side of an equals sign.");
  return [...earlier, [left, right]];
}

function columnPair(value: string, earlier?: Pair[]): Pair[] {
  const pairs = pair(value, earlier);
  if (pairs.every(([field]) => Object.hasOwn(PRODUCT_HEADERS, field))) return pairs;
  throw new InvalidArgumentError(`The fields are ${Object.keys(PRODUCT_HEADERS).join(", ")}.`);
}

function currencyCode(value: string): string {
  if (isCurrency(value.toUpperCase())) return value.toUpperCase();
  throw new InvalidArgumentError("It is not an ISO 4217 code, such as USD.");
}

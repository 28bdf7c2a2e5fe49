// Times `aislewise import` of 100,000 and 1,000,000 products, each into a new server, while a phone keeps scanning.
import { createWriteStream } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { zipSync } from "fflate";
import { checkDigit } from "../domain/barcodes/gtin.ts";
import { SECOND } from "../platform/runtime/clock.ts";
import { pause, using } from "../platform/runtime/tasks.ts";
import { scratchFolder } from "../scripts/scratch.ts";
import { percentile, round, runCommand } from "./measure.ts";
import { openShop, prepareShop } from "./shop.ts";

const SCAN_EVERY_MS = 250;

export async function importBenchmark(): Promise<object> {
  const small = await importOf(100_000);
  const large = await importOf(1_000_000);
  return { small, large, timeRatio: round(large.seconds / small.seconds), refusalSeconds: await timeRefusals() };
}

function* catalogue(count: number): Generator<string> {
  yield "barcode,name,brand,category,price\n";
  for (let index = 0; index < count; index++) {
    // Real files are not in the order of their barcodes.
    const body = `9522${String((index * 7919) % 10 ** 8).padStart(8, "0")}`;
    yield `${body + checkDigit(body)},"Product ${index}, 500 g",Brand ${index % 2000},Aisle ${index % 20} > Shelf ${index % 400},${(1 + (index % 9000) / 100).toFixed(2)}\n`;
  }
}

function importOf(products: number): Promise<{ seconds: number } & Record<string, number>> {
  return using(async (parts) => {
    const shop = await prepareShop(parts, { products: 10_000, shoppers: 1, campaigns: 100, events: 1 });
    const demo = shop.installation;
    const loop = await openShop(parts, shop, 1);
    const file = join(demo.data, "products.csv");
    await pipeline(catalogue(products), createWriteStream(file));
    const times: number[] = [];
    const done = new AbortController();
    const importing = runCommand(["import", "products", file, "--demo", demo.data, "--json"]).finally(() =>
      done.abort(),
    );
    for (; !done.signal.aborted; await pause(SCAN_EVERY_MS, done.signal)) {
      const start = performance.now();
      times.push((await loop()) === "arrived" ? performance.now() - start : Number.POSITIVE_INFINITY);
    }
    const { stdout, seconds, megabytes } = await importing;
    if (!stdout.includes(`"created":${products},`)) throw new Error(`The import gave ${stdout}`);
    return { products, seconds, megabytes, loopP50Ms: percentile(times, 0.5), loopP99Ms: percentile(times, 0.99) };
  });
}

/** The seconds that it takes to refuse each of four files that are built to exhaust memory. */
function timeRefusals(): Promise<Record<string, number>> {
  return using(async (parts) => {
    const folder = await scratchFolder(parts);
    const entities = Array.from(
      { length: 10 },
      (_, level) => `<!ENTITY e${level + 1} "${`&e${level};`.repeat(10)}">`,
    ).join("");
    const repeated = (text: string, megabytes: number): Buffer[] =>
      Array<Buffer>(megabytes).fill(Buffer.alloc(2 ** 20, text));
    await writeFile(join(folder, "zipBomb"), zipSync({ "xl/workbook.xml": Buffer.alloc(2 ** 28, " ") }));
    await pipeline(repeated("barcode,name\n", 1000), createGzip(), createWriteStream(join(folder, "gzipBomb")));
    await writeFile(
      join(folder, "entityBomb"),
      `<!DOCTYPE rss [<!ENTITY e0 "ha">${entities}]><rss><item><title>&e10;</title></item></rss>`,
    );
    await pipeline(repeated("9", 500), createWriteStream(join(folder, "endlessLine")));

    const seconds: Record<string, number> = {};
    for (const name of ["zipBomb", "gzipBomb", "entityBomb", "endlessLine"]) {
      const start = performance.now();
      const { status, stderr } = await runCommand(["import", "products", join(folder, name), "--dry-run"]);
      if (status !== 1 || !/unpacks|entities|characters long/.test(stderr)) throw new Error(`${name} gave ${stderr}`);
      seconds[name] = round((performance.now() - start) / SECOND);
    }
    return seconds;
  });
}

import { Command, InvalidArgumentError } from "commander";
import { simulate } from "../demo/simulator.ts";
import { DEFAULT_DEMO_FOLDER } from "../server/settings.ts";
import { stopSignal } from "./stop-signal.ts";

function count(text: string): number {
  if (/^[1-9]\d{0,5}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("It is not a whole number from 1 to 999999.");
}

export function simulateCommand(): Command {
  return new Command("simulate")
    .description("send invented shoppers through a running demo's western store")
    .option("--demo <dir>", "the demo's data folder", DEFAULT_DEMO_FOLDER)
    .option("--visits <n>", "how many (default: until it is stopped)", count)
    .option("--per-minute <n>", "how many begin in a minute", count, 30)
    .addHelpText("after", "\nExample:\n  aislewise simulate --visits 100 --per-minute 120")
    .action((flags: Parameters<typeof simulate>[0]) => simulate(flags, stopSignal()));
}

// `npm run bench -- [NAME] [--json]`. docs/performance.md describes the methods.
import { dashboardBenchmark } from "./dashboard.ts";
import { importBenchmark } from "./import.ts";
import { matchBenchmark } from "./match.ts";
import { soakBenchmark } from "./soak.ts";
import { speedBenchmark } from "./speed.ts";
import { subgraphsBenchmark } from "./subgraphs.ts";

const BENCHMARKS: Record<string, () => Promise<object>> = {
  speed: speedBenchmark,
  import: importBenchmark,
  match: matchBenchmark,
  dashboard: dashboardBenchmark,
  subgraphs: subgraphsBenchmark,
  soak: soakBenchmark,
};

const [name = "speed"] = process.argv.slice(2).filter((word) => word !== "--json");
const benchmark = BENCHMARKS[name];
if (!benchmark) throw new Error(`The benchmarks are ${Object.keys(BENCHMARKS).join(", ")}.`);
const figures = await benchmark();
if (process.argv.includes("--json")) console.log(JSON.stringify(figures));
else console.dir(figures, { depth: null });

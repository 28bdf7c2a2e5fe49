import { defineConfig } from "vitest/config";
import { ProcessesFirst } from "./test/support/sequencer.ts";
import { V8_FLAGS } from "./test/support/v8-flags.ts";
import { WORKERS } from "./test/support/workers.ts";

/** Each has an npm script of its own, because it needs more than Node.js, or takes long. */
const OWN_SUITES = ["data", "cluster", "package", "browser", "manual"];
const WITHOUT_SHARED_POSTGRES = ["unit", "cluster", "package"];
const UNIT_TESTS = "test/**/*.unit.test.ts";

const project = (name: string, include: string[], exclude: string[] = []) => ({
  // Vite would pick graphql's ES build for this code, while Node.js gives the libraries its CommonJS build.
  resolve: { alias: [{ find: /^graphql$/, replacement: "graphql/index.js" }] },
  test: {
    name,
    include,
    exclude,
    globalSetup: WITHOUT_SHARED_POSTGRES.includes(name) ? [] : "test/support/postgres.ts",
    setupFiles: "test/support/seed-properties.ts",
    // As the command sets it. In the package's test it would change what npm installs.
    env: name === "package" ? {} : { NODE_ENV: "production" },
    // The slowest tests take a minute, and three on a busy machine.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    maxWorkers: ["unit", "core"].includes(name) ? WORKERS : 2,
    experimental: { fsModuleCache: true },
    execArgv: V8_FLAGS,
    // Loading the server takes seconds, and no test leaves anything behind in a module.
    isolate: false,
    expect: { requireAssertions: true, poll: { timeout: 15_000, interval: 25 } },
  },
});

export default defineConfig({
  test: {
    sequence: { sequencer: ProcessesFirst },
    projects: [
      project("unit", [UNIT_TESTS]),
      project("core", ["test/**/*.test.ts"], [UNIT_TESTS, ...OWN_SUITES.map((suite) => `test/${suite}`)]),
      ...OWN_SUITES.map((suite) => project(suite, [`test/${suite}/**/*.test.ts`])),
    ],
  },
});

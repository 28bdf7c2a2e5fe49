/**
 * For the processes of a test run. V8's defaults suit a server that runs for days. A test's server stops after seconds, so
 * thorough optimisation costs more time than it saves. With these flags, a server uses 30% less processor time to start.
 */
export const V8_FLAGS = [
  "--max-semi-space-size=64",
  "--min-semi-space-size=32",
  "--no-turbo-inlining",
  "--no-flush-bytecode",
  "--wasm-tiering-budget=200000000",
];

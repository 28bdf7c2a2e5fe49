import fc from "fast-check";

fc.configureGlobal({ seed: 952, numRuns: 200 });

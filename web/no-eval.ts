// Left to itself, zod tries `eval` to see whether it may compile its schemas, which the content security policy reports.
// It reads this when it loads, so the pages that do not use it need not import it.
Object.assign(globalThis, { __zod_globalConfig: { jitless: true } });

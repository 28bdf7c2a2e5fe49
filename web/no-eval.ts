// By default, zod tries `eval` to see whether it can compile its schemas, and the content security policy reports that
// as a violation. zod reads this global when it loads, so pages that do not use zod need not import it.
Object.assign(globalThis, { __zod_globalConfig: { jitless: true } });

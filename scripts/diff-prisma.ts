import { readFile } from "node:fs/promises";
import { PrismaPg } from "@prisma/adapter-pg";
import { bindMigrationAwareSqlAdapterFactory } from "@prisma/driver-adapter-utils";
import type { DiffTarget, SchemaEngine } from "@prisma/schema-engine-wasm";
import * as glue from "@prisma/schema-engine-wasm/schema_engine_bg";
import pg from "pg";
import { packagePath } from "../platform/runtime/package-root.ts";

/** The parts of the WebAssembly global that Node.js's own types leave out. */
declare const WebAssembly: {
  instantiate(bytes: Uint8Array, imports: object): Promise<{ instance: { exports: object } }>;
};

const bindings = glue as unknown as { __wbg_set_wasm(exports: object): void; SchemaEngine: typeof SchemaEngine };
const wasm = await readFile(packagePath("node_modules/@prisma/schema-engine-wasm/schema_engine_bg.wasm"));
bindings.__wbg_set_wasm((await WebAssembly.instantiate(wasm, { "./schema_engine_bg.js": glue })).instance.exports);

/**
 * The SQL that turns one Prisma schema into another. `from` is null for an empty database.
 *
 * This uses the WebAssembly build of Prisma's schema engine, which needs no download. The engine requires a database
 * connection, but does not read the database.
 */
export async function diffPrismaSchemas(from: string | null, to: string, databaseUrl: string): Promise<string> {
  const pool = new pg.Pool({ connectionString: databaseUrl });
  const adapter = bindMigrationAwareSqlAdapterFactory(new PrismaPg(pool, { schema: "public" }));
  const engine = await bindings.SchemaEngine.new({ datamodels: [["schema.prisma", to]] }, () => undefined, adapter);
  const target = (content: string): DiffTarget => ({
    tag: "schemaDatamodel",
    files: [{ path: "schema.prisma", content }],
  });
  const { stdout } = await engine.diff({
    from: from === null ? { tag: "empty" } : target(from),
    to: target(to),
    script: true,
    exitCode: false,
    filters: { externalTables: [], externalEnums: [] },
  });
  await pool.end();
  return stdout?.includes("This is an empty migration") ? "" : (stdout ?? "");
}

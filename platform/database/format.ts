import type pg from "pg";
import { OperatorError } from "../errors/operator-error.ts";
import { packagePath } from "../runtime/package-root.ts";
import type { SubgraphName } from "../runtime/subgraph-names.ts";

/** Raised by each release that stores anything in a new way: by a migration, or inside a JSON or sealed value. */
export const DATA_FORMAT = 2;

export interface StoredFormat {
  /** 0 for an empty database. */
  format: number;
  migrations: string[];
  /** The id of a backup whose restoring has filled this database, and perhaps not yet the others. */
  restoring?: string | null;
}

export const migrationsFolder = (subgraph: SubgraphName): string => packagePath("prisma", subgraph, "migrations");

export async function readFormat(client: pg.ClientBase): Promise<StoredFormat> {
  const { rowCount } = await client.query("SELECT WHERE to_regclass('_aislewise') IS NOT NULL");
  const query =
    "SELECT *, ARRAY(SELECT migration_name::text FROM _prisma_migrations ORDER BY 1) AS migrations FROM _aislewise";
  return (rowCount && (await client.query<StoredFormat>(query)).rows[0]) || { format: 0, migrations: [] };
}

export function refuseNewer({ format, migrations }: StoredFormat, known: readonly string[]): void {
  const unknown = migrations.find((name) => !known.includes(name));
  const sign =
    format > DATA_FORMAT
      ? `format ${format}, and this one reads up to ${DATA_FORMAT}`
      : unknown && `migration ${unknown}`;
  if (sign) throw new OperatorError(`The data was written by a newer Aislewise (${sign}). Upgrade to open it.`);
}

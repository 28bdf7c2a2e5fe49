// The version of the stored data, which keeps an older release from opening a newer release's database.
import type pg from "pg";
import { OperatorError } from "../errors/operator-error.ts";
import { packagePath } from "../runtime/package-root.ts";
import type { SubgraphName } from "../runtime/subgraph-names.ts";

/**
 * Increase this in each release that stores anything in a new way: by a migration, or inside a JSON or sealed value.
 */
export const DATA_FORMAT = 2;

export interface StoredFormat {
  /** 0 for an empty database. */
  format: number;
  migrations: string[];
  /** The id of a backup that is being restored. This database has been filled, but the others may not have been. */
  restoring?: string | null;
}

export const migrationsFolder = (subgraph: SubgraphName): string => packagePath("prisma", subgraph, "migrations");

export async function readFormat(client: pg.ClientBase): Promise<StoredFormat> {
  const { rowCount } = await client.query("SELECT WHERE to_regclass('_aislewise') IS NOT NULL");
  const query =
    "SELECT *, ARRAY(SELECT migration_name::text FROM _prisma_migrations ORDER BY 1) AS migrations FROM _aislewise";
  const stored = rowCount ? (await client.query<StoredFormat>(query)).rows[0] : undefined;
  return stored ?? { format: 0, migrations: [] };
}

export function refuseNewerFormat({ format, migrations }: StoredFormat, knownMigrations: readonly string[]): void {
  const unknownMigration = migrations.find((name) => !knownMigrations.includes(name));
  const evidence =
    format > DATA_FORMAT
      ? `format ${format}, and this one reads up to ${DATA_FORMAT}`
      : unknownMigration && `migration ${unknownMigration}`;
  if (evidence) throw new OperatorError(`The data was written by a newer Aislewise (${evidence}). Upgrade to open it.`);
}

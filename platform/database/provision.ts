import pg from "pg";
import type { KeyRing } from "../crypto/keys.ts";
import { codeOf, OperatorError } from "../errors/operator-error.ts";
import { withConnection } from "./connect.ts";
import { ADVISORY_LOCK } from "./locks.ts";

const INSUFFICIENT_PRIVILEGE = "42501";

/**
 * Creates a database and a role, both called `name`, unless they exist on the server at `serverUrl`. Other ordinary
 * roles cannot connect to that database. Returns the role's URL.
 */
export async function provisionDatabase(serverUrl: string, name: string, keys: KeyRing): Promise<string> {
  await provisionDatabases(serverUrl, [name], keys);
  return roleUrl(serverUrl, name, keys);
}

/** Does the same for several names, on one connection. */
export async function provisionDatabases(serverUrl: string, names: readonly string[], keys: KeyRing): Promise<void> {
  if (names.length === 0) return;
  await withConnection(serverUrl, async (client) => {
    await client.query("SELECT pg_advisory_lock($1)", [ADVISORY_LOCK.provision]);
    for (const name of names) await createIfMissing(client, name, new URL(roleUrl(serverUrl, name, keys)).password);
  });
}

async function createIfMissing(client: pg.Client, name: string, password: string): Promise<void> {
  const quotedName = pg.escapeIdentifier(name);
  const findsNoRow = async (query: string): Promise<boolean> => (await client.query(query, [name])).rowCount === 0;
  try {
    if (await findsNoRow("SELECT FROM pg_roles WHERE rolname = $1")) {
      await client.query(`CREATE ROLE ${quotedName} LOGIN PASSWORD ${pg.escapeLiteral(password)} ROLE CURRENT_USER`);
    }
    if (await findsNoRow("SELECT FROM pg_database WHERE datname = $1")) {
      await client.query(`CREATE DATABASE ${quotedName} OWNER ${quotedName} ENCODING 'UTF8' TEMPLATE template0`);
    }
    await client.query(`REVOKE ALL ON DATABASE ${quotedName} FROM PUBLIC`);
  } catch (error) {
    if (codeOf(error) !== INSUFFICIENT_PRIVILEGE) throw error;
    throw new OperatorError(
      `The database user may not create ${name}. Give it CREATEDB and CREATEROLE, or give each subgraph its own URL.`,
    );
  }
}

/**
 * The URL with which a role connects to its database. The password is derived from the installation's secret, so it is
 * not stored.
 */
export function roleUrl(serverUrl: string, name: string, keys: KeyRing): string {
  const url = new URL(serverUrl);
  // `pg` would use these query parameters instead of the role's name and password.
  for (const parameter of ["user", "password"]) url.searchParams.delete(parameter);
  url.username = name;
  url.password = keys(`database/${name}`).export().toString("base64url");
  url.pathname = name;
  return url.href;
}

export async function dropDatabase(serverUrl: string, name: string): Promise<void> {
  await withConnection(serverUrl, (client) =>
    client.query(`DROP DATABASE IF EXISTS ${pg.escapeIdentifier(name)} WITH (FORCE)`),
  );
}

import pg from "pg";
import type { KeyRing } from "../crypto/keys.ts";
import { codeOf, OperatorError } from "../errors/operator-error.ts";
import { withConnection } from "./connect.ts";
import { ADVISORY_LOCK } from "./locks.ts";

const INSUFFICIENT_PRIVILEGE = "42501";

/**
 * Makes sure that the server at `serverUrl` has a database `name`, which only a role of that name can enter, and returns
 * that role's URL.
 */
export async function provisionDatabase(serverUrl: string, name: string, keys: KeyRing): Promise<string> {
  const url = roleUrl(serverUrl, name, keys);
  const { password } = new URL(url);
  const id = pg.escapeIdentifier(name);

  await withConnection(serverUrl, async (client) => {
    const lacks = async (query: string): Promise<boolean> => (await client.query(query, [name])).rowCount === 0;
    try {
      await client.query("SELECT pg_advisory_lock($1)", [ADVISORY_LOCK.provision]);
      if (await lacks("SELECT FROM pg_roles WHERE rolname = $1")) {
        await client.query(`CREATE ROLE ${id} LOGIN PASSWORD ${pg.escapeLiteral(password)} ROLE CURRENT_USER`);
      }
      if (await lacks("SELECT FROM pg_database WHERE datname = $1")) {
        await client.query(`CREATE DATABASE ${id} OWNER ${id} ENCODING 'UTF8' TEMPLATE template0`);
      }
      await client.query(`REVOKE ALL ON DATABASE ${id} FROM PUBLIC`);
    } catch (error) {
      if (codeOf(error) !== INSUFFICIENT_PRIVILEGE) throw error;
      throw new OperatorError(
        `The database user may not create ${name}. Give it CREATEDB and CREATEROLE, or give each subgraph its own URL.`,
      );
    }
  });

  return url;
}

/** The role's password comes from the installation's secret, so it is stored nowhere. */
export function roleUrl(serverUrl: string, name: string, keys: KeyRing): string {
  const url = new URL(serverUrl);
  // `pg` would prefer these to the role's own.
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

// Lists the names and migrations that a release makes public, so that tests can check that they stay the same.
import { readdir, readFile } from "node:fs/promises";
import type { Command } from "commander";
import { createProgram } from "../cli/program.ts";
import * as sdk from "../client/index.ts";
import { sha256 } from "../platform/crypto/secrets.ts";

const program = await createProgram();

/** Every command and subcommand, with its full name, such as `aislewise import`. */
export function commandsOf(command: Command = program, path: string[] = []): [path: string, command: Command][] {
  const own = [...path, command.name()];
  return [[own.join(" "), command], ...command.commands.flatMap((inner) => commandsOf(inner, own))];
}

/**
 * The names outside the GraphQL schema that programs rely on: commands, flags, environment variables and SDK exports.
 */
export function publicNames(): string[] {
  const ofCommands = commandsOf().flatMap(([path, { options }]) => [
    path,
    ...options.flatMap(({ long, envVar }) => [long, envVar].flatMap((name) => (name ? [`${path} ${name}`] : []))),
  ]);
  const ofSdk = Object.entries(sdk).flatMap(([name, value]) => [
    `client ${name}`,
    ...Object.getOwnPropertyNames(value.prototype ?? {}).flatMap((member) =>
      member === "constructor" ? [] : [`client ${name}.${member}`],
    ),
  ]);
  return [...ofCommands, ...ofSdk];
}

/** A hash of each migration. A released migration must never change, because a database does not apply it twice. */
export async function migrationDigests(): Promise<string[]> {
  const files = (await readdir("prisma", { recursive: true })).filter((file) => file.endsWith(".sql")).sort();
  return Promise.all(files.map(async (file) => `${sha256(await readFile(`prisma/${file}`, "utf8"))} ${file}`));
}

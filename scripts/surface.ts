import { readdir, readFile } from "node:fs/promises";
import type { Command } from "commander";
import { createProgram } from "../cli/program.ts";
import * as sdk from "../client/index.ts";
import { sha256 } from "../platform/crypto/secrets.ts";

const program = await createProgram();

/** Every command, with the words that lead to it. */
export function commandsOf(command: Command = program, path: string[] = []): [path: string, command: Command][] {
  const own = [...path, command.name()];
  return [[own.join(" "), command], ...command.commands.flatMap((inner) => commandsOf(inner, own))];
}

/** The names beside the schema that programs rely on: commands, flags, variables, and what the SDK exports. */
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

/** A database that has had a migration never gets it again, so a released one must not change. */
export async function migrationDigests(): Promise<string[]> {
  const files = (await readdir("prisma", { recursive: true })).filter((file) => file.endsWith(".sql")).sort();
  return Promise.all(files.map(async (file) => `${sha256(await readFile(`prisma/${file}`, "utf8"))} ${file}`));
}

import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { expect, onTestFinished } from "vitest";
import { V8_FLAGS } from "./v8-flags.ts";

/** Starts the built `aislewise` command. It is stopped when the test ends. */
export function start(
  args,
  { env, input = "", command: program = [process.execPath, ...V8_FLAGS, resolve("dist/cli/main.js")], cwd } = {},
) {
  const child = spawn(program[0], [...program.slice(1), ...args], {
    cwd,
    env: { PATH: process.env.PATH, AISLEWISE_DEMO_HISTORY_DAYS: "0", ...env },
  });
  const command = { child, stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"])
    child[name].setEncoding("utf8").on("data", (text) => (command[name] += text));
  child.stdin.on("error", () => undefined).end(input);

  const exited = once(child, "close").then(([status]) => ({ status, stdout: command.stdout, stderr: command.stderr }));
  const stop = (signal = "SIGTERM") => {
    child.kill(signal);
    return exited;
  };
  onTestFinished(() => stop());
  return Object.assign(command, { exited, stop });
}

export const run = (args, options) => start(args, options).exited;

/** Starts a server on a free port, and waits until it reports that it is ready. */
export function serve(args, options) {
  return whenReady(start(["serve", "--port", "0", ...args], options));
}

export async function whenReady(server) {
  await expect.poll(() => server.stdout || (server.child.exitCode ?? ""), { timeout: 150_000 }).not.toBe("");
  const [, origin] = /ready at (\S+)/.exec(server.stdout) ?? expect.unreachable(server.stderr);
  return Object.assign(server, { origin, url: `${origin}/graphql` });
}

/** A folder of mode 700, removed when the test ends. */
export async function temporaryFolder() {
  const folder = await mkdtemp(join(tmpdir(), "aislewise-test-"));
  onTestFinished(() => rm(folder, { recursive: true, force: true }));
  return folder;
}

export async function fileOf(contents, name = "products.csv") {
  const path = join(await temporaryFolder(), name);
  await writeFile(path, contents);
  return path;
}

/** Converts settings to environment variables. */
export function variablesFor(settings) {
  return Object.fromEntries(
    Object.entries(settings).map(([name, value]) => [
      `AISLEWISE_${name.replace(/[A-Z]/g, "_$&").toUpperCase()}`,
      [value].flat().join(" "),
    ]),
  );
}

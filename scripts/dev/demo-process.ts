import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { copyFile, readFile } from "node:fs/promises";
import { join } from "node:path";
import { writePrivately } from "../../platform/files/data-folder.ts";
import type { Stoppable } from "../../platform/runtime/tasks.ts";
import { migrationDigests } from "../surface.ts";
import { editedPrismaSchemas, uncommittedMigrations } from "../uncommitted.ts";
import { changedMigration, recordAppliedMigrations } from "./applied-migrations.ts";

export const COMPOSED_SCHEMAS = ["api.graphql", "supergraph.graphql"];

interface Options {
  dataFolder: string;
  /** The port that the process listens on. Only Vite connects to it. */
  port: number;
  /** Where Vite listens. This is the address that people and scripts are given. */
  publicOrigin: string;
}

/** The demo server in a process of its own, which is built and started again after each change. */
export class DemoProcess implements Stoppable {
  readonly origin: string;
  readonly #options: Options;
  #child: ChildProcess | undefined;
  #restarts = Promise.resolve();
  #isRestartQueued = false;

  constructor(options: Options) {
    this.#options = options;
    this.origin = `http://127.0.0.1:${options.port}`;
  }

  /** Changes that come during a restart lead to one more restart. */
  restart(): void {
    if (this.#isRestartQueued) return;
    this.#isRestartQueued = true;
    this.#restarts = this.#restarts.then(async () => {
      this.#isRestartQueued = false;
      await this.#kill();
      const problem = await this.#start();
      if (problem) console.error(`${problem} Waiting for a change.`);
    });
  }

  /** Resolves when no restart is under way. */
  async settled(): Promise<void> {
    for (let awaited: Promise<void> | undefined; awaited !== this.#restarts; await awaited) awaited = this.#restarts;
  }

  async stop(): Promise<void> {
    await this.settled();
    await this.#kill();
  }

  async #kill(): Promise<void> {
    if (this.#child?.exitCode === null && this.#child.kill()) await once(this.#child, "exit");
  }

  /** Resolves when the server is ready, or with the reason why it did not start. */
  async #start(): Promise<string | undefined> {
    const { dataFolder, port, publicOrigin } = this.#options;
    const [status] = await once(spawn(process.execPath, ["scripts/ready.mjs", "server"], { stdio: "inherit" }), "exit");
    if (status !== 0) return "The build failed.";
    // The gateway reads the committed supergraph, so this does the work of `npm run schema`.
    for (const file of COMPOSED_SCHEMAS) await copyFile(join("generated/schema", file), join("schema", file));

    const changed = await changedMigration(dataFolder);
    if (changed)
      return `${changed} has changed since the demo applied it. Delete ${dataFolder} for a new demo, and save a file.`;
    const migrations = await migrationDigests();

    const flags = ["--demo", "--data", dataFolder, "--port", `${port}`, "--public-url", publicOrigin];
    const child = spawn(process.execPath, ["dist/cli/main.js", "serve", ...flags], {
      stdio: ["ignore", "pipe", "inherit"],
    });
    this.#child = child;
    // The server prints its greeting when it is ready, and nothing else on standard output.
    const [greeting] = await Promise.race([once(child.stdout, "data"), once(child, "exit")]);
    if (!Buffer.isBuffer(greeting)) return "The server did not start.";

    await recordAppliedMigrations(dataFolder, migrations);
    const demoFile = join(dataFolder, "demo.json");
    await writePrivately(demoFile, (await readFile(demoFile, "utf8")).trim().replaceAll(this.origin, publicOrigin));
    process.stdout.write(String(greeting).replaceAll(this.origin, publicOrigin));
    const [editedSchema] = editedPrismaSchemas();
    if (editedSchema && uncommittedMigrations().length === 0)
      console.error(`${editedSchema} has no new migration. If you changed a table, run \`npm run migration -- NAME\`.`);
    return undefined;
  }
}

// A reader's terminal: one bash process, in a folder that looks like a built checkout.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFile, mkdir, mkdtemp, readdir, readFile, rm, symlink, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { expect, vi } from "vitest";

const DOCUMENTED_ADDRESS = "127.0.0.1:4000";
const PASSWORD = "a long password for the manual";

/** `curl` keeps a copy of each response, and `npx` skips npm's slow search for the command. */
const PRELUDE = `
set -eu -o pipefail
shopt -s inherit_errexit 2> /dev/null || true
curl() { command curl "$@" | tee "$(mktemp "$RESPONSES/XXXXXX")"; }
npx() { [ "$1" = aislewise ] && shift && node "$AISLEWISE_PROGRAM" "$@"; }
`;

export class Terminal {
  #blocksRun = 0;
  #folder;
  #scratch;
  #address;
  #shell;
  #replies;
  #exited;
  #closed;

  /** Without a `demoFolder`, `port` is where the page's own server will listen. */
  async open({ port, demoFolder }) {
    this.#scratch = await mkdtemp(join(tmpdir(), "aislewise-test-"));
    this.#folder = join(this.#scratch, "checkout");
    this.#address = `127.0.0.1:${port}`;
    await imitateCheckout(this.#folder, demoFolder);
    // Beside a demo, another server takes any free port, and never the developer's own 4000.
    await this.#startShell({ AISLEWISE_PORT: String(demoFolder ? 0 : port), AISLEWISE_DEMO_HISTORY_DAYS: "0" });
  }

  /** Stops whatever the examples have started, and removes their files. */
  async close() {
    if (this.#shell) await this.#stopShell();
    if (this.#scratch) await rm(this.#scratch, { recursive: true, force: true });
  }

  async #startShell(variables) {
    const { bin } = JSON.parse(await readFile("package.json", "utf8"));
    await writeFile(join(this.#scratch, "password"), `${PASSWORD}\n`);
    await writeFile(this.#backgroundOutput, "");
    this.#shell = spawn("bash", [], {
      cwd: this.#folder,
      // In a process group of its own, so that whatever it starts can be stopped with it.
      detached: true,
      // Every program that it starts inherits the fourth pipe, which therefore closes when the last one has ended.
      stdio: ["pipe", "pipe", "ignore", "pipe"],
      env: {
        PATH: process.env.PATH,
        HOME: this.#scratch,
        LANG: "C.UTF-8",
        AISLEWISE_URL: `http://${this.#address}/graphql`,
        AISLEWISE_PROGRAM: resolve(bin.aislewise),
        BACKGROUND_OUTPUT: this.#backgroundOutput,
        ...variables,
      },
    });
    this.#shell.stdio[3].resume();
    // A background program can keep the shell's output open after the shell itself has ended.
    this.#exited = once(this.#shell, "exit").then(() => ({}));
    this.#closed = once(this.#shell, "close");
    this.#replies = createInterface({ input: this.#shell.stdout })[Symbol.asyncIterator]();
    this.#shell.stdin.write(PRELUDE);
  }

  async #stopShell() {
    try {
      process.kill(-this.#shell.pid);
    } catch (error) {
      // A failed block has already ended the shell, and nothing else was running.
      if (error.code !== "ESRCH") throw error;
    }
    await this.#closed;
  }

  get #backgroundOutput() {
    return join(this.#scratch, "background");
  }

  save(name, text) {
    return writeFile(join(this.#folder, name), this.#localised(text));
  }

  /** Gives the block's standard output, and the body of each response that curl got. Throws if a command fails. */
  async run(code, place) {
    const block = join(this.#scratch, String(++this.#blocksRun));
    await mkdir(`${block}.responses`);
    await writeFile(`${block}.sh`, this.#localised(code));
    const redirections = `< "$HOME/password" > "${block}.out" 2> "${block}.err"`;
    this.#shell.stdin.write(`RESPONSES="${block}.responses"; source "${block}.sh" ${redirections}; echo done\n`);
    const { value: reply } = await Promise.race([this.#replies.next(), this.#exited]);

    const output = await readFile(`${block}.out`, "utf8");
    const files = await readdir(`${block}.responses`);
    const responses = await Promise.all(files.map((name) => readFile(join(`${block}.responses`, name), "utf8")));
    if (reply !== "done") {
      const errors = await readFile(`${block}.err`, "utf8");
      throw new Error([`${place} failed:`, code, output, errors, ...responses].join("\n"));
    }
    return { output, responses };
  }

  async runInBackground(code, readyText, place) {
    const earlier = (await readFile(this.#backgroundOutput, "utf8")).length;
    const printed = async () => (await readFile(this.#backgroundOutput, "utf8")).slice(earlier);
    await this.run(`{\n${code}\n} >> "$BACKGROUND_OUTPUT" 2>&1 &`, place);
    await vi.waitFor(async () => expect(await printed(), place).toContain(readyText), { timeout: 120_000 });
  }

  #localised(text) {
    return text.replaceAll(DOCUMENTED_ADDRESS, this.#address);
  }
}

/** With the package's own package.json, a script in this folder can import "aislewise/client". */
async function imitateCheckout(folder, demoFolder) {
  await mkdir(folder);
  await copyFile("package.json", join(folder, "package.json"));
  for (const name of ["dist", "examples", "node_modules", "schema"]) await symlink(resolve(name), join(folder, name));
  if (demoFolder) {
    await mkdir(join(folder, ".aislewise"));
    await symlink(demoFolder, join(folder, ".aislewise/demo"));
  }
}

// Follows CONTRIBUTING.md with `npm run dev` and `npm run migration`, in a copy of the checkout. It needs git.
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { appendFile, cp, mkdir, readdir, readFile, symlink, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { Client } from "../support/client.ts";
import { start, temporaryFolder } from "../support/command.ts";
import { freePorts } from "../support/ports.ts";

const AFTER_A_RESTART = { timeout: 150_000, interval: 200 };

/** A built checkout with everything committed. It links to the installed packages, but not to their caches. */
async function copyOfCheckout() {
  const folder = await temporaryFolder();
  const isCopied = (name) => !/^(\.git|\.aislewise|node_modules)$/.test(name);
  for (const name of (await readdir(".")).filter(isCopied))
    await cp(name, join(folder, name), { recursive: true, filter: (path) => !path.endsWith("node_modules") });
  await mkdir(join(folder, "node_modules"));
  for (const name of (await readdir("node_modules")).filter((name) => !/^\.(vite|cache|exp)/.test(name)))
    await symlink(resolve("node_modules", name), join(folder, "node_modules", name));
  const identity = ["-c", "user.name=Test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"];
  for (const args of [["init"], ["add", "prisma"], [...identity, "commit", "--message", "Start"]])
    execFileSync("git", args, { cwd: folder, stdio: "ignore" });
  return folder;
}

test("the development server picks up a new stored field, names the file of each slip, and stops with npm", async () => {
  const checkout = await copyOfCheckout();
  const npm = (...args) => start(["run", "--silent", ...args], { command: ["npm"], cwd: checkout });
  const read = (file) => readFile(join(checkout, file), "utf8");
  const edit = async (file, pattern, replacement) =>
    writeFile(join(checkout, file), (await read(file)).replace(pattern, replacement));
  const [port] = await freePorts(1);
  const origin = `http://127.0.0.1:${port}`;
  const client = new Client(`${origin}/graphql`);

  const dev = npm("dev", "--", "--port", `${port}`);
  await expect.poll(() => dev.stdout, AFTER_A_RESTART).toContain(`ready at ${origin}`);
  expect(JSON.parse(await read(".aislewise/demo/demo.json")).url).toBe(client.url);
  const page = await fetch(`${origin}/console`, { headers: { accept: "text/html" } });
  expect(await page.text()).toContain("/@vite/client");

  expect(await npm("dev", "--", "--port", `${port}`).exited).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^Port \d+ is already in use.*--port.*\n$/),
  });

  await edit("prisma/store/schema.prisma", /^model Store \{/m, '$&\n  motto String @default("Welcome")');
  await expect.poll(() => dev.stderr, AFTER_A_RESTART).toContain("prisma/store/schema.prisma has no new migration");
  const { status, stdout } = await npm("migration", "--", "store_motto").exited;
  expect([status, stdout]).toEqual([0, expect.stringMatching(/^prisma\/store\/migrations\/\d+_store_motto\/.*\n$/)]);
  expect(await npm("migration", "--", "again").exited).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(stdout),
  });

  const field = '"A greeting." motto: String! @partner(gets: OWN_OR_PUBLIC)';
  await edit("schema/store/catalogue/stores.graphql", /^type Store [^{]*\{/m, `$&\n${field}`);
  // Each request gets an answer, also during the restart: from the old schema at first, and then from the new.
  let answer = {};
  while (!answer.data) {
    answer = await client.send("{ stores { nodes { motto } } }");
    expect(answer.errors?.[0].extensions.code).toBeOneOf([undefined, "GRAPHQL_VALIDATION_FAILED"]);
    await sleep(AFTER_A_RESTART.interval);
  }
  expect(answer.data.stores.nodes).toEqual([{ motto: "Welcome" }, { motto: "Welcome" }]);
  expect(await read("schema/api.graphql")).toContain("motto: String!");

  const migration = stdout.trim();
  const applied = await read(migration);
  await appendFile(join(checkout, migration), "SELECT 1;\n");
  await expect.poll(() => dev.stderr, AFTER_A_RESTART).toMatch(/_store_motto\S* has changed since the demo applied it/);
  await writeFile(join(checkout, migration), applied);
  const lock = join(checkout, ".aislewise/demo/lock");
  await expect.poll(() => existsSync(lock), AFTER_A_RESTART).toBe(true);
  expect(await client.get("{ setupNeeded }")).toBe(false);

  await appendFile(join(checkout, "schema/store/catalogue/stores.graphql"), "type Unfinished {");
  await expect.poll(() => dev.stderr, AFTER_A_RESTART).toContain("The build failed.");
  expect(dev.stderr).toMatch(/Syntax Error.*\n\nschema\/store\/catalogue\/stores\.graphql:\d+/);

  await dev.stop();
  expect(existsSync(lock)).toBe(false);
  await expect(fetch(origin)).rejects.toThrow();
});

test("a bad migration name, a needless migration and a missing access rule each get one line", async () => {
  const checkout = await copyOfCheckout();
  const npm = (...args) => start(["run", "--silent", ...args], { command: ["npm"], cwd: checkout }).exited;
  const oneLine = (status, text) => ({ status, stdout: "", stderr: expect.stringMatching(`^.*${text}.*\n$`) });

  expect(await npm("migration", "--", "Add Stock")).toEqual(oneLine(1, "snake case"));
  expect(await npm("migration", "--", "add_line2")).toEqual(oneLine(0, "no migration is needed"));
  await appendFile(join(checkout, "schema/store/catalogue/stores.graphql"), "extend type Query { secret: String }");
  expect(await npm("schema")).toEqual(oneLine(1, "Query.secret has no access rule"));
});

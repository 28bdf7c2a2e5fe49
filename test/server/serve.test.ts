import { existsSync } from "node:fs";
import { readdir, readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Client } from "../support/client.ts";
import { run, serve, start, temporaryFolder } from "../support/command.ts";
import { freePorts } from "../support/ports.ts";

const demoIn = async (data) => JSON.parse(await readFile(join(data, "demo.json"), "utf8"));
const postgresOf = async (data) =>
  Number.parseInt(await readFile(join(data, "postgres/cluster/postmaster.pid"), "utf8"), 10);
const oneLine = (message) => ({
  status: 1,
  stdout: "",
  stderr: expect.stringMatching(new RegExp(`^aislewise: [^\\n]*${message}[^\\n]*\\n$`)),
});

test("the demo keeps its data through kill -9, turns a second server away, and stops all that it started", async () => {
  const data = join(await temporaryFolder(), "with space");
  const first = await serve(["--demo", "--data", data]);
  const demo = await demoIn(data);
  expect([demo.url, (await stat(join(data, "demo.json"))).mode & 0o777]).toEqual([first.url, 0o600]);
  const { visit } = await new Client(demo.url, demo.tokens.shopper).do(
    "visitStart",
    { storeId: demo.stores.west },
    "visit { id }",
  );

  expect(await run(["serve", "--demo", "--data", data, "--port", "0"])).toEqual(
    oneLine("is in use by another Aislewise"),
  );
  const samePort = ["serve", "--data", await temporaryFolder(), "--port", new URL(first.url).port];
  expect(await run(samePort)).toEqual(oneLine(`Port ${new URL(first.url).port} is in use`));
  expect(await demoIn(data)).toEqual(demo);

  await first.stop("SIGKILL");
  const second = await serve(["--demo", "--data", data]);
  const again = await demoIn(data);
  expect(again).toMatchObject({ url: second.url, stores: demo.stores, grants: demo.grants });
  for (const { tokens } of [demo, again])
    expect(await new Client(second.url, tokens.shopper).get("{ currentVisit { id } }")).toEqual(visit);

  const postgres = await postgresOf(data);
  expect(await second.stop()).toMatchObject({ status: 0, stderr: expect.not.stringContaining("{") });
  expect(() => process.kill(postgres, 0)).toThrow("ESRCH");
  expect(await readdir(data)).not.toContain("lock");
});

test("a demo that was killed while seeding starts whole the next time", async () => {
  const data = await temporaryFolder();
  const interrupted = start(["serve", "--demo", "--data", data, "--port", "0"]);
  await expect.poll(() => existsSync(join(data, "demo-seeding")), { interval: 5, timeout: 150_000 }).toBe(true);
  await interrupted.stop("SIGKILL");

  const { url } = await serve(["--demo", "--data", data]);
  expect((await new Client(url).get("{ stores { nodes { id } } }")).nodes).toHaveLength(2);
});

test("an empty server gets its first administrator with the code that it prints, and is not turned into a demo", async () => {
  const data = await temporaryFolder();
  const server = await serve([], { env: { AISLEWISE_DATA: data } });
  const [, code] = /--code (\w+)/.exec(server.stdout);
  const account = ["--url", server.url, "--email", "ada@example.org"];
  const setUp = () => run(["setup", ...account, "--code", code, "--name", "Ada"], { input: "a long password\n" });

  expect((await setUp()).status).toBe(0);
  expect(await setUp()).toEqual(oneLine("administrator already"));
  expect(await run(["sign-in", ...account], { input: "a wrong password" })).toEqual(oneLine("password is wrong"));
  const { stdout: token } = await run(["sign-in", ...account], { input: "a long password" });
  expect(await new Client(server.url, token.trim()).get("{ viewer { kind name } }")).toEqual({
    kind: "ADMIN",
    name: "Ada",
  });
  await server.stop();

  expect((await run(["serve", "--demo", "--data", data, "--port", "0"])).stderr).toContain("not this folder's demo");
  const otherSecret = await run(["serve", "--data", data, "--port", "0"], {
    env: { AISLEWISE_SECRET: "x".repeat(32) },
  });
  expect(otherSecret.stderr).toContain("not the one that this data was written with");
  expect((await serve(["--data", data])).stdout).not.toContain("--code");
});

test("an unreachable database gets one line, without its password", async () => {
  const [port] = await freePorts(1);
  const result = await run([
    "serve",
    "--port",
    "0",
    "--data",
    await temporaryFolder(),
    "--database-url",
    `postgres://me:hunter2@127.0.0.1:${port}/db`,
  ]);
  expect(result).toEqual(oneLine(`Cannot reach the database at 127.0.0.1:${port}`));
  expect(result.stderr).not.toContain("hunter2");
});

test.each([
  [["--port", "http"], {}, "--port .* whole number"],
  [[], { AISLEWISE_PSEUDONYM_MINUTES: "0" }, "AISLEWISE_PSEUDONYM_MINUTES.* from 1 to"],
  [[], { AISLEWISE_SECRET: "short" }, "AISLEWISE_SECRET must be at least 32"],
  [["--database-url", "mysql://127.0.0.1/db"], {}, "postgres://"],
  [["--only", "till"], {}, "--only .* gateway, store"],
  [["--only", "gateway"], { AISLEWISE_SECRET: "x".repeat(32) }, "--subgraph-url store=URL"],
  [["--data", "/dev/null/data"], {}, "Cannot use the data folder"],
])("serve %j with %j is refused before anything starts", async (args, env, message) => {
  expect(await run(["serve", ...args], { env })).toEqual(oneLine(message));
});

// `npm run release` wrote the files beside this one. Their keys and tokens are a throw-away demo's.
import { randomBytes } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { buildSchema, findBreakingChanges } from "graphql";
import { expect, inject, onTestFinished, test } from "vitest";
import { verifyLog } from "../../cli/audit/verify.ts";
import { withConnection } from "../../platform/database/connect.ts";
import { DATA_FORMAT } from "../../platform/database/format.ts";
import { using } from "../../platform/runtime/tasks.ts";
import { migrationDigests, publicNames } from "../../scripts/surface.ts";
import { checkBackup, entriesIn } from "../../server/backup/file.ts";
import { restore } from "../../server/backup/restore.ts";
import { readSettings } from "../../server/settings.ts";
import { startServer } from "../../server/start.ts";
import { api, Client } from "../support/client.ts";
import { temporaryFolder } from "../support/command.ts";

const read = (name) => readFileSync(`test/released/${name}`, "utf8");

test("the schema breaks nothing that was released", () => {
  expect(findBreakingChanges(buildSchema(read("api.graphql")), api)).toEqual([]);
});

test("every released command, flag, variable and name of the SDK is still there", () => {
  const names = new Set(publicNames());
  expect(
    read("names.txt")
      .trim()
      .split("\n")
      .filter((name) => !names.has(name)),
  ).toEqual([]);
});

test("no released migration has been edited", async () => {
  const released = read("migrations.txt").trim().split("\n");
  expect(await migrationDigests()).toEqual(expect.arrayContaining(released));
});

const formats = readdirSync("test/released")
  .flatMap((name) => /^format-(\d+)\.backup$/.exec(name)?.[1] ?? [])
  .map(Number);

test("each earlier format has its data set", () => {
  expect(formats).toEqual(
    expect.arrayContaining(Array.from({ length: Math.max(DATA_FORMAT - 1, 1) }, (_, at) => at + 1)),
  );
});

test.each(formats)("data of format %i opens whole", async (format) => {
  const file = `test/released/format-${format}.backup`;
  const [databaseUrl, databasePrefix] = [inject("postgresUrl"), `test_${randomBytes(6).toString("hex")}`];
  const settings = readSettings({
    data: await temporaryFolder(),
    databaseUrl,
    databasePrefix,
    port: 0,
    logLevel: "silent",
  });
  await using((parts) => restore(parts, settings, file));
  const then = Date.parse((await checkBackup(file)).at) - Date.now();
  const server = await startServer(settings, { clock: () => new Date(Date.now() + then) });
  onTestFinished(() => server.stop());

  const answers = JSON.parse(read(`format-${format}.json`));
  for (const { token, query, data } of answers)
    expect(await new Client(server.url, token).send(query)).toEqual({ data });
  expect(await verifyLog({ url: server.url, token: answers[0].token })).toMatchObject({ sound: true });

  const QUEUES = ["Happening", "RateLimit", "BrandActivity"];
  const stored = {};
  for await (const [name, { table, rows }] of entriesIn(file))
    if (rows && !QUEUES.includes(table)) stored[`${name} ${table}`] = (stored[`${name} ${table}`] ?? 0) + rows.length;
  expect(Object.keys(stored).length).toBeGreaterThan(40);
  for (const [place, count] of Object.entries(stored)) {
    const [name, table] = place.split(" ");
    const { rowCount } = await withConnection(new URL(`/${databasePrefix}_${name}`, databaseUrl).href, (client) =>
      client.query(`SELECT FROM "${table}"`),
    );
    expect(rowCount, place).toBeGreaterThanOrEqual(count);
  }
});

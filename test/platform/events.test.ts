import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { PrismaClient } from "../../generated/prisma/store/client.ts";
import { keyRing } from "../../platform/crypto/keys.ts";
import { Sealer } from "../../platform/crypto/seal.ts";
import { openDatabase } from "../../platform/database/connect.ts";
import { NO_BUS } from "../../platform/events/bus.ts";
import { EventLog } from "../../platform/events/log.ts";
import { appendEvent, PAGE_SIZE } from "../../platform/events/table.ts";
import { DAY } from "../../platform/runtime/clock.ts";
import { createLogger } from "../../platform/runtime/log.ts";
import { Telemetry } from "../../platform/runtime/telemetry.ts";
import { emptyDatabase } from "../support/database.ts";

const quiet = createLogger("silent");
let database, db;
beforeAll(async () => {
  database = await openDatabase("store", await emptyDatabase(), quiet);
  db = new PrismaClient(database.prismaOptions);
});
afterAll(() => database.stop());

async function replica({ clock = () => new Date() } = {}) {
  const log = await EventLog.start("store", database.pool, DAY, {
    clock,
    keys: keyRing("test"),
    log: quiet,
    bus: NO_BUS,
    telemetry: new Telemetry(),
  });
  onTestFinished(() => log.stop());
  return log;
}

const append = (topic, n, tx = db, at = new Date()) => appendEvent(tx, [topic], { n }, at);

async function take(stream, count) {
  const events = [];
  while (events.length < count) events.push((await stream.next()).value);
  return events;
}
const numbers = (events) => events.map((event) => event.payload.n);

test("an event whose transaction commits late is not passed over by a cursor", async () => {
  const log = await replica();
  const live = await log.subscribe("late", "next");
  let cursor;
  await db.$transaction(async (slow) => {
    await append("late", 1, slow);
    await append("late", 2);
    const [overtaker] = await take(live, 1);
    expect(overtaker.payload.n).toBe(2);
    cursor = log.cursorOf(overtaker);
  });

  expect(numbers(await take(live, 1))).toEqual([1]);
  expect(numbers(await take(await log.subscribe("late", { after: cursor }), 1))).toEqual([1]);
});

test("an event that is rolled back is never delivered", async () => {
  const stream = await (await replica()).subscribe("undone", "next");
  const undone = db.$transaction((tx) => append("undone", 1, tx).then(() => Promise.reject(new Error("no"))));
  await expect(undone).rejects.toThrow("no");
  await append("undone", 2);
  expect(numbers(await take(stream, 1))).toEqual([2]);
});

test("subscribers of two replicas get every event once and in one order, whenever they joined", async () => {
  const logs = [await replica(), await replica()];
  const early = await logs[0].subscribe("busy", "next");
  const total = 8 * 40;
  let late;
  const writer = async (_, index) => {
    for (let n = index * 40; n < (index + 1) * 40; n++) {
      await append("busy", n);
      await logs[n % 2].announce();
      if (n === 20) late = logs[1].subscribe("busy", "first").then((stream) => take(stream, total));
    }
  };
  const [events] = await Promise.all([take(early, total), ...Array.from({ length: 8 }, writer)]);

  expect(new Set(numbers(events)).size).toBe(total);
  expect(await late).toEqual(events);
});

test("a subscriber that falls far behind catches up from the table", async () => {
  const log = await replica();
  const stream = await log.subscribe("flood", "next");
  const count = 2 * PAGE_SIZE + 7;
  await appendEvent(db, Array(count).fill("flood"), { n: 0 }, new Date());
  await log.flush();

  const positions = (await take(stream, count)).map((event) => event.position);
  expect(positions).toEqual(positions.map((_, index) => positions[0] + index));
  await append("flood", 1);
  expect(numbers(await take(stream, 1))).toEqual([1]);
});

test("ending a stream wakes its reader", async () => {
  const stream = await (await replica()).subscribe("quiet", "next");
  const waiting = stream.next();
  await stream.return();
  expect((await waiting).done).toBe(true);
});

test("a cursor whose events were deleted is refused however young it is, and positions go on after pruning", async () => {
  const log = await replica();
  const stale = await log.headCursor("old");
  await append("old", 1);
  await append("old", 2);
  const fresh = await log.headCursor("old");
  await (await replica({ clock: () => new Date(Date.now() + 2 * DAY) })).prune();

  await expect(log.subscribe("old", { after: stale })).rejects.toMatchObject({ code: "CURSOR_EXPIRED" });
  await append("old", 3);
  expect(numbers(await take(await (await replica()).subscribe("old", { after: fresh }), 1))).toEqual([3]);
});

test("a cursor of format 1, which holds no time, is resumed from while the events after it are kept", async () => {
  await append("kept", 1, db, new Date(Date.now() - 2 * DAY));
  const log = await replica({ clock: () => new Date(Date.now() + 2 * DAY) });
  const [{ position }] = await take(await log.subscribe("kept", "first"), 1);
  const cursor = new Sealer(keyRing("test"), "cursor").seal(position.toString(36).padStart(10, "0"), "kept");
  await append("kept", 2, db, new Date(Date.now() + 2 * DAY));
  await log.flush();
  await log.prune();

  expect(numbers(await take(await log.subscribe("kept", { after: cursor }), 1))).toEqual([2]);
});

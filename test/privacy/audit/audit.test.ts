import { expect, onTestFinished, test } from "vitest";
import { leafHash } from "../../../platform/crypto/merkle/tree.ts";
import { provesInclusion } from "../../../platform/crypto/merkle/verify.ts";
import { fileOf, run } from "../../support/command.ts";
import { useRetailer } from "../../support/retailer.ts";

const retailer = useRetailer();
const size = async () => (await retailer.admin.get("{ auditCheckpoint { size } }")).size;
const audit = (caller, ...args) => run(["audit", ...args, "--url", retailer.url, "--token", caller.token]);
const TABLES = ["AuditRecord", "AuditNode", "AuditCheckpoint"];

async function addRecords(count) {
  const before = await size();
  await Promise.all(
    Array.from({ length: count }, () => retailer.admin.get('{ shopper(email: "ben@example.com") { email } }')),
  );
  await expect.poll(size).toBe(before + count);
}

/** As the database's superuser could, past the triggers. */
const tamper = (sql) => retailer.sql("privacy", `SET LOCAL session_replication_role = replica; ${sql}`);

/** Keeps the log as it is, and gives the way back to it. */
async function snapshot(name) {
  await tamper(TABLES.map((table) => `CREATE TABLE "${name}${table}" AS TABLE "${table}"`).join(";"));
  return () =>
    tamper(TABLES.map((table) => `DELETE FROM "${table}"; INSERT INTO "${table}" TABLE "${name}${table}"`).join(";"));
}

test("every record is in the signed tree, and a partner can check that the log has only grown", async () => {
  await addRecords(6);
  const kept = await fileOf(`\uFEFF${(await audit(retailer.rival, "checkpoint")).stdout.trim()}\r\n`);
  await addRecords(7);
  expect(await audit(retailer.admin, "verify")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("All 13 records"),
  });
  expect(await audit(retailer.rival, "verify", "--checkpoints", kept)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("begins with"),
  });
  expect(await audit(retailer.rival, "verify")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("--checkpoints"),
  });

  const bytes = (hash) => Buffer.from(hash, "base64");
  const head = { size: 13, root: bytes((await retailer.admin.get("{ auditCheckpoint { root } }")).root) };
  for (const { position, text } of await retailer.admin.get("{ auditLeaves(from: 0) { position text } }")) {
    const proof = await retailer.admin.get(`{ auditInclusionProof(position: ${position}, size: 13) }`);
    expect(provesInclusion(position, leafHash(text), head, proof.map(bytes))).toBe(true);
  }
});

test.each([`UPDATE "AuditRecord" SET purpose = 'OFFERS'`, 'DELETE FROM "AuditRecord"', 'TRUNCATE "AuditNode"'])(
  "the database refuses %s",
  (sql) => expect(retailer.sql("privacy", sql)).rejects.toThrow("append-only"),
);

test.each([
  ["edited", `UPDATE "AuditRecord" SET released = '{}' WHERE position = 3`, "Record 3 has been edited."],
  ["removed", 'DELETE FROM "AuditRecord" WHERE position = 12', "Record 12 has been removed."],
  [
    "reordered",
    'UPDATE "AuditRecord" SET position = -position WHERE position IN (2, 5); UPDATE "AuditRecord" SET position = 7 + position WHERE position < 0',
    "Record 5 has been moved to position 2.",
  ],
  [
    "rehashed",
    `UPDATE "AuditRecord" SET position = -position WHERE position IN (2, 5); UPDATE "AuditRecord" SET position = 7 + position WHERE position < 0;
    UPDATE "AuditNode" AS node SET hash = other.hash FROM "AuditNode" AS other WHERE node.level = 0 AND other.level = 0 AND node.index IN (2, 5) AND other.index = 7 - node.index`,
    "The records do not agree with the signed checkpoint.",
  ],
])("verify finds a record that was %s", async (name, sql, finding) => {
  onTestFinished(await snapshot(name));
  await tamper(sql);
  expect(await audit(retailer.admin, "verify")).toMatchObject({ status: 1, stdout: expect.stringContaining(finding) });
});

test("a log that was rolled back and written on is found out by a kept checkpoint", async () => {
  const rollBack = await snapshot("earlier");
  await addRecords(2);
  const kept = await fileOf((await audit(retailer.admin, "checkpoint")).stdout);
  await rollBack();
  expect((await audit(retailer.admin, "verify", "--checkpoints", kept)).stdout).toContain(
    "covers 15 records, and the log has only 13",
  );
  await addRecords(3);
  expect(await audit(retailer.admin, "verify", "--checkpoints", kept)).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("have been rewritten"),
  });
});

test("a forged tree is never signed, and raises an alert", async () => {
  const before = await size();
  await tamper(`UPDATE "AuditNode" SET hash = sha256(hash)`);
  await retailer.admin.get('{ shopper(email: "ben@example.com") { email } }');
  await expect
    .poll(() => retailer.admin.get("{ alerts { nodes { kind } } }"))
    .toEqual({ nodes: [{ kind: "LOG_BROKEN" }] });
  expect(await size()).toBe(before);
});

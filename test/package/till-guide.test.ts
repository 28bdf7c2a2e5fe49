import { execFile } from "node:child_process";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { using } from "../../platform/runtime/tasks.ts";
import { startDemo } from "../../scripts/scratch-demo.ts";
import { temporaryFolder } from "../support/command.ts";

test("the session in the guide for till vendors prints what the guide says", async () => {
  const blocks = [...(await readFile("docs/till-vendors.md", "utf8")).matchAll(/```(\w+)\n(.*?)```/gs)];
  const written = (language) => blocks.filter((block) => block[1] === language).map((block) => block[2]);
  const cwd = await temporaryFolder();
  const { stdout, stderr } = await using(async (parts) => {
    await startDemo(parts, ["--demo-history-days", "0"], undefined, join(cwd, ".aislewise/demo"));
    return promisify(execFile)("sh", ["-ec", written("sh").join("")], { cwd });
  });

  // jq closes each result at the start of a line.
  const printed = stdout.split(/(?<=^})\n/m).filter(Boolean);
  expect([stderr, printed.length]).toEqual(["", 6]);
  expect(printed.map((text) => JSON.parse(text))).toEqual(written("json").map((text) => JSON.parse(text)));
});

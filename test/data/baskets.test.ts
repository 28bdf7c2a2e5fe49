import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { fileOf, run } from "../support/command.ts";

test.each(JSON.parse(readFileSync("../shared/cases/baskets.json", "utf8")).cases)(
  "$name",
  async ({ input, expect: expected }) => {
    expect(JSON.parse((await run(["quote", await fileOf(JSON.stringify(input)), "--json"])).stdout)).toMatchObject(
      expected,
    );
  },
);

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { commandsOf } from "../../scripts/surface.ts";
import { settingOptions } from "../../server/settings.ts";
import { api } from "../support/client.ts";

test.each(commandsOf())("`%s --help` has an example", (path, command) => {
  let help = "";
  command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
  expect(help).toMatch(new RegExp(`Examples?:\\n(.*\\n)*.*${path}\\b`));
});

test("the manual names every setting and every error code", () => {
  const missing = (page, names) =>
    names.filter((name) => !new RegExp(`\`${name}[\` ]`).test(readFileSync(`docs/${page}.md`, "utf8")));
  expect(
    missing(
      "settings",
      settingOptions().map(({ long }) => long),
    ),
  ).toEqual([]);
  expect(
    missing(
      "errors",
      api
        .getType("ErrorCode")
        .getValues()
        .map(({ name }) => name),
    ),
  ).toEqual([]);
});

// A wrong example must fail. These tests give wrong ones to the checks that examples.test.ts uses.

import { expect, onTestFinished, test } from "vitest";
import { readExamples } from "./page.ts";
import { expectResult, unshownRefusals } from "./results.ts";
import { mistakesIn } from "./static-checks.ts";
import { Terminal } from "./terminal.ts";

const block = (language, code) => `\`\`\`${language}\n${code}\n\`\`\`\n`;
const json = (code) => [{ language: "json", code }];

test.each([
  ["in another language", block("bash", "true"), "cannot be run"],
  ["of JSON that follows no command", block("json", "{}"), "not the result of a command"],
  ["that is not run, and gives no reason", `<!-- not run -->\n${block("sh", "true")}`, "unknown mark"],
])("a block %s is not ignored", (_, markdown, message) => {
  expect(() => readExamples("page.md", markdown)).toThrow(message);
});

test.each([
  ["sh", "npx aislewise serve --demo \\\n  --colour red", "no flag --colour"],
  ["sh", "npm start -- --colour red", "no flag --colour"],
  ["sh", "KEY=$(npx aislewise keys make a.key)", "is not a command"],
  ["sh", "npm run -s nothing", "no script"],
  ["sh", "api admin '{ nothing }'", "Cannot query field"],
  ["sh", "api anonymous 'mutation { guestStart { refreshToken } }'", "must select userErrors"],
  ["graphql", "{ nothing }", "Cannot query field"],
])("the mistake in the %s block %j is found without running it", (language, code, message) => {
  expect(mistakesIn({ language, code })).toEqual([expect.stringContaining(message)]);
});

test("a result must match, except where it has an ellipsis", () => {
  const shown = json('{ "id": "…", "list": [1, "…"] }');
  expectResult('{"id": "a", "list": [1, 2, 3]}', shown, "page.md");
  for (const output of [
    '{"id": null, "list": [1]}',
    '{"id": "a", "list": [2]}',
    '{"id": "a", "list": [1], "x": 1}',
    "",
  ])
    expect(() => expectResult(output, shown, "page.md")).toThrow();
});

test("a refusal is reported unless the page shows it", () => {
  const responses = ['{"data": {"visitStart": {"userErrors": [{"code": "NOT_FOUND"}]}}}'];
  expect(unshownRefusals(responses, [])).toEqual([{ code: "NOT_FOUND" }]);
  expect(unshownRefusals(responses, json('"NOT_FOUND"'))).toEqual([]);
});

test("a command that fails inside a pipe inside a substitution fails its block", async () => {
  const terminal = new Terminal();
  onTestFinished(() => terminal.close());
  await terminal.open({ port: 0 });
  await expect(terminal.run("VALUE=$(false | cat)\necho after", "page.md")).rejects.toThrow("page.md failed");
});

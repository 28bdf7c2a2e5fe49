// Runs the examples of README.md, SECURITY.md and docs/*.md. It needs bash, curl and jq.
// To run one page: `npm run test:manual -- -t docs/loop.md`.
//
// Each page gets a new demo, a folder that looks like a checkout, and one shell. The shell runs the setup block of
// docs/examples.md, and then the page's blocks in order. "127.0.0.1:4000" is replaced by the address of that demo, and a
// command that asks for a password is given one.
//
// Block          What the test does
// sh             Runs it with `set -eu -o pipefail`. A mutation passed to `api` must select `userErrors`. A response
//                to curl must have no `errors`, `userErrors` or REST problem, unless the result shows its code or message.
// json, text     The result of the `sh` block before it: all that it prints on standard output. Several results are
//                joined. "…" matches any part of a text, any JSON value but null, or (as the last item) the rest of an array.
// graphql        Validates it against schema/api.graphql.
// mermaid        Nothing: it is a diagram.
// Anything else  Fails, unless the block has a `file` or `not run` mark.
//
// A mark is an HTML comment on a line of its own, just above its block. A block can have several.
//
// <!-- file: NAME -->            Saves the block under this name, as the page tells the reader to do.
// <!-- background: TEXT -->      For a program that keeps running. The test goes on when it has printed TEXT.
// <!-- eventually -->            Repeats the block until its result matches. For a query of something that happens later.
// <!-- by hand: COMMAND -->      Runs COMMAND first. Only for a step that the page tells the reader to do by hand, such
//                                as copying a code. $BACKGROUND_OUTPUT is the file with the background programs' output.
// <!-- not run: REASON -->       For what cannot run in a test. Its `aislewise` commands and flags, npm scripts, GraphQL
//                                operations and JSON syntax are still checked.
// <!-- starts the demo -->       On a page's first block, `npx aislewise serve --demo` with flags: the test's demo gets
//                                those flags. This is much faster than seeding a new demo.
// <!-- no demo -->               On a page's first block: the page needs no server, or starts its own. No setup block runs.

import { readdirSync, readFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { freePorts } from "../support/ports.ts";
import { Retailer } from "../support/retailer.ts";
import { demoSettings, readExamples } from "./page.ts";
import { expectResult, unshownRefusals } from "./results.ts";
import { mistakesIn } from "./static-checks.ts";
import { Terminal } from "./terminal.ts";

const guides = readdirSync("docs").filter((name) => name.endsWith(".md"));
const pages = ["README.md", "SECURITY.md", ...guides.map((name) => `docs/${name}`)];
const examplesOf = (page) => readExamples(page, readFileSync(page, "utf8"));

// The pages spend much of their time waiting for other programs.
vi.setConfig({ maxConcurrency: 2 });

test.concurrent.for(pages)("the examples of %s work as they are written", async (page, context) => {
  const examples = examplesOf(page);
  const mistakes = examples.flatMap((example) => mistakesIn(example).map((text) => `${example.place}: ${text}`));
  context.expect(mistakes).toEqual([]);

  const steps = examples.filter(({ kind }) => kind === "command" || kind === "file");
  if (steps.length === 0) return;
  const terminal = new Terminal();
  const [first] = examples;
  const demo = first.marks.has("no demo") ? null : new Retailer(first.kind === "demo" ? demoSettings(first) : {});
  context.onTestFinished(async () => {
    await terminal.close();
    await demo?.dispose();
  });

  if (demo) {
    await demo.start();
    await terminal.open({ port: demo.ports.gateway, demoFolder: demo.data });
    await follow(terminal, examplesOf("docs/examples.md")[0]);
  } else {
    const [port] = await freePorts(1);
    await terminal.open({ port });
  }
  for (const step of steps) await follow(terminal, step);
});

async function follow(terminal, example) {
  const { kind, code, marks, place } = example;
  if (kind === "file") return terminal.save(marks.get("file"), code);
  if (marks.has("by hand")) await terminal.run(marks.get("by hand"), place);
  if (marks.has("background")) return terminal.runInBackground(code, marks.get("background"), place);
  if (marks.has("eventually"))
    return vi.waitFor(() => runAndCheck(terminal, example), { timeout: 30_000, interval: 200 });
  return runAndCheck(terminal, example);
}

async function runAndCheck(terminal, { code, results, place }) {
  const { output, responses } = await terminal.run(code, place);
  expect(unshownRefusals(responses, results), `${place}: refusals that the page does not show`).toEqual([]);
  if (results.length > 0) expectResult(output, results, place);
}

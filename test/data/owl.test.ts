import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Graph, JoinBudget } from "../../domain/rdf/graph.ts";
import { infer } from "../../domain/rdf/infer.ts";
import { parseRdf } from "../../domain/rdf/parse.ts";
import { mapTerms, tripleOf } from "../../domain/rdf/triples.ts";
import { run } from "../support/command.ts";

const OWL = "../shared/data/owl";
const tests = JSON.parse(readFileSync(`${OWL}/index.json`, "utf8"));
const triplesIn = async (text) => (await parseRdf(text, "urn:base")).map(tripleOf);
const read = (file) => triplesIn(readFileSync(`${OWL}/${file}`, "utf8"));

/** A blank node in a conclusion stands for anything. */
async function passes({ kind, conclusions }, closure) {
  const patterns = (await read(conclusions)).map((triple) => mapTerms(triple, (term) => term.replace(/^_:/, "?")));
  return (
    [...new Graph(closure).solveInTurns(patterns, {}, new JoinBudget(1e6))].some(Boolean) ===
    (kind === "PositiveEntailmentTest")
  );
}

test.each([".nt", ".rdf"])("from %s, the 17 required tests pass, and 19 of all 30", async (extension) => {
  const passed = [];
  for (const each of tests) {
    const closure = await infer(await read(each.premises.replace(".nt", extension)), [], {
      triples: 10_000,
      steps: 1e6,
    });
    if (await passes(each, closure)) passed.push(each);
  }
  expect([passed.filter(({ required }) => required).length, passed.length, tests.length]).toEqual([17, 19, 30]);
});

test("the command prints the given and the inferred triples as N-Triples", async () => {
  const [first] = tests;
  expect(
    await passes(
      first,
      await triplesIn((await run(["wallet", "infer", `${OWL}/${first.premises.replace(".nt", ".rdf")}`])).stdout),
    ),
  ).toBe(true);
});

import { pathToFileURL } from "node:url";
import { Command } from "commander";
import { DataFactory, type Quad_Object, type Quad_Predicate, type Quad_Subject, termFromId, Writer } from "n3";
import { infer } from "../domain/rdf/infer.ts";
import { parseRdf } from "../domain/rdf/parse.ts";
import { tripleOf } from "../domain/rdf/triples.ts";
import { readTextFile } from "../importer/files/decode.ts";
import { print } from "./output.ts";

const LIMITS = { triples: 1_000_000, steps: 30_000_000 };

export function walletCommand(): Command {
  const example = "\nExample:\n  aislewise wallet infer campus.ttl";
  const inferCommand = new Command("infer")
    .description("print a file's triples, and those that follow from them, as N-Triples; it needs no server")
    .argument("<file>", "Turtle, N-Triples or RDF/XML")
    .addHelpText("after", example)
    .action(async (path: string) => {
      const quads = await parseRdf(await readTextFile(path), pathToFileURL(path).href);
      const writer = new Writer({ format: "N-Triples" });
      for (const triple of await infer(quads.map(tripleOf), [], LIMITS)) {
        const terms = triple.map((term) => termFromId(term, DataFactory));
        await print(writer.quadToString(...(terms as [Quad_Subject, Quad_Predicate, Quad_Object])));
      }
    });
  return new Command("wallet")
    .description("work with an e-wallet's knowledge")
    .addHelpText("after", example)
    .addCommand(inferCommand);
}

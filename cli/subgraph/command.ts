import { Command, InvalidArgumentError } from "commander";
import { type Endpoint, RefusedError } from "../../client/index.ts";
import { SUBGRAPH_NAMES } from "../../platform/runtime/subgraph-names.ts";
import { print, withoutControls } from "../output.ts";
import { approve, check, list, publish, reject, remove, show } from "./actions.ts";
import { type CallerFlags, signIn, withCallerFlags } from "./caller.ts";
import { schemaOf } from "./print.ts";
import { printReport, type Report } from "./report.ts";

interface Flags extends CallerFlags {
  json?: boolean;
  allowBreaking?: boolean;
  public?: boolean;
  reason?: string;
}

const NAME = "the subgraph's name, which is also the prefix of a partner's types and fields";
const SERVER_URL = "the GraphQL URL at which the retailer reaches the subgraph's server (--url is the retailer's own)";

export function subgraphCommand(): Command {
  const subgraph = new Command("subgraph")
    .description("add your own GraphQL server to the API, and print schemas")
    .addHelpText("after", "\nExample:\n  aislewise subgraph publish acme https://acme.example/graphql --key acme.key");
  const add = (name: string, description: string, example: string): Command =>
    withCallerFlags(subgraph.command(name).description(description)).addHelpText(
      "after",
      `\nExample:\n  aislewise subgraph ${name} ${example}`,
    );
  const addReporting = (name: string, description: string, example: string): Command =>
    add(name, description, example).option("--json", "print the result, or the problems, as JSON");

  addReporting(
    "check",
    "check a server's schema, and store nothing; exits with 1 on a problem or a breaking change",
    "acme https://acme.example/graphql --key acme.key",
  )
    .argument("<name>", NAME)
    .argument("<server-url>", SERVER_URL)
    .option("--allow-breaking", "exit with 0 even if operations that work now could fail")
    .action((name: string, url: string, flags: Flags) =>
      run(flags, (endpoint) => check(endpoint, { name, url }, flags.allowBreaking)),
    );

  addReporting(
    "publish",
    "check a server's schema, and store it as a version that waits for approval",
    "acme https://acme.example/graphql --key acme.key",
  )
    .argument("<name>", NAME)
    .argument("<server-url>", SERVER_URL)
    .action((name: string, url: string, flags: Flags) => run(flags, (endpoint) => publish(endpoint, { name, url })));

  addReporting("list", "list the outside subgraphs; a partner gets its own", "--key acme.key").action((flags: Flags) =>
    run(flags, list),
  );

  addReporting("show", "list a subgraph's versions, and show what one of them adds and changes", "acme --demo")
    .argument("<name>", NAME)
    .argument("[number]", "the version (default: the one that waits, or else the live one)", versionNumber)
    .action((name: string, number: number | undefined, flags: Flags) =>
      run(flags, (endpoint) => show(endpoint, name, number)),
    );

  addReporting("approve", "as an administrator: make a version live, or roll back to one", "acme 2 --public --demo")
    .argument("<name>", NAME)
    .argument("[number]", "the version that you have reviewed (default: whichever waits now)", versionNumber)
    .option("--public", "open the fields that have no access rule to everyone, signed in or not")
    .action((name: string, number: number | undefined, flags: Flags) =>
      run(flags, (endpoint) => approve(endpoint, name, number, flags.public)),
    );

  addReporting("reject", "as an administrator: turn down the version that waits", 'acme --reason "Too broad" --demo')
    .argument("<name>", NAME)
    .option("--reason <text>", "what its publisher is told")
    .action((name: string, flags: Flags) => run(flags, (endpoint) => reject(endpoint, name, flags.reason)));

  addReporting(
    "remove",
    "take a subgraph's fields out of the API; queries that use them then fail",
    "acme --key acme.key",
  )
    .argument("<name>", NAME)
    .action((name: string, flags: Flags) => run(flags, (endpoint) => remove(endpoint, name)));

  add(
    "print",
    "print a schema in SDL; without a name, the public API as the server serves it now",
    "store > store.graphql",
  )
    .argument("[name]", `${SUBGRAPH_NAMES.join(", ")} (these need no server), or an outside subgraph that is live`)
    .action(async (name: string | undefined, flags: CallerFlags) =>
      print(`${withoutControls((await schemaOf(name, flags)).trimEnd())}\n`),
    );
  return subgraph;
}

/** A missing right is reported like any other refusal, so that --json has it too. */
async function run(flags: Flags, action: (endpoint: Endpoint) => Promise<Report>): Promise<void> {
  const report = await signIn(flags)
    .then(action)
    .catch((error: unknown): Report => {
      if (error instanceof RefusedError) return { problems: [{ code: error.code, message: error.message }] };
      throw error;
    });
  await printReport(report, flags.json);
}

function versionNumber(value: string): number {
  if (/^[1-9]\d{0,8}$/.test(value)) return Number(value);
  throw new InvalidArgumentError("It must be a version's number, such as 2.");
}

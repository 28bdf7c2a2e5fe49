import { Command, Option } from "commander";
import { readSettings } from "../server/settings.ts";
import { type HolderFlags, readHolder } from "./grants/files.ts";
import { withHolderFlags } from "./grants/grant-command.ts";
import { stopSignal } from "./stop-signal.ts";

const EXAMPLE = `
Example:
  aislewise brand serve --url https://chain.example/graphql --key partner.key --public-url https://brand.example/graphql`;

export function brandCommand(): Command {
  const serve = new Command("serve")
    .description(
      "run your own server for descriptions and specs, with a brand agent, and register it with the retailer",
    )
    .option("--public-url <url>", "the GraphQL URL at which the retailer reaches it (default: where it listens)")
    .option("--data <dir>", "folder for its database and its secret", ".aislewise/brand")
    .option("--host <address>", "address to listen on", "127.0.0.1")
    .option("--port <n>", "port to listen on", "4100")
    .addOption(
      new Option("--database-url <url>", "a PostgreSQL server to use instead of the embedded one").env(
        "AISLEWISE_DATABASE_URL",
      ),
    )
    .option("--database-prefix <name>", "how the names of its database and role begin", "aislewise_brand")
    .addHelpText("after", EXAMPLE)
    .action(async (flags: HolderFlags & { publicUrl?: string }) => {
      const signalled = stopSignal();
      const settings = readSettings({ ...flags });
      const credentials = { url: flags.url, ...(await readHolder(flags)) };
      const { startBrandServer } = await import("../server/brand/start.ts");
      const server = await startBrandServer(settings, credentials, flags.publicUrl);
      console.log(
        `The brand's subgraph is ready at ${server.origin}\nIts owner's bearer token is in ${server.tokenFile}`,
      );
      await signalled;
      await server.stop();
    });
  return new Command("brand")
    .description("for a brand that runs its own part")
    .addHelpText("after", EXAMPLE)
    .addCommand(withHolderFlags(serve));
}

import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { type Command, Option } from "commander";
import { z } from "zod";
import type { Endpoint } from "../client/index.ts";
import { OperatorError } from "../platform/errors/operator-error.ts";
import { DEFAULT_DEMO_FOLDER, DEFAULT_PORT } from "../server/settings.ts";

export interface ConnectionFlags {
  url: string;
  token?: string;
  demo?: string | true;
}

export function urlOption(): Option {
  return new Option("--url <url>", "the server's GraphQL URL")
    .env("AISLEWISE_URL")
    .default(`http://127.0.0.1:${DEFAULT_PORT}/graphql`);
}

/** Adds the flags that say which running server to call, and with which token. `tokenCommand` prints such a token. */
export function withConnectionFlags(command: Command, tokenCommand = "sign-in"): Command {
  return command
    .addOption(urlOption())
    .addOption(
      new Option("--token <token>", `a bearer token, as \`aislewise ${tokenCommand}\` prints it`).env(
        "AISLEWISE_TOKEN",
      ),
    )
    .option(
      "--demo [dir]",
      `act as the administrator of the demo with this data folder (default: ${DEFAULT_DEMO_FOLDER})`,
    );
}

const demoFile = z.object({ url: z.string(), tokens: z.object({ admin: z.string() }) });

export async function endpointOf({ url, token, demo }: ConnectionFlags): Promise<Endpoint> {
  if (!demo) {
    if (token) return { url, token };
    throw new OperatorError(
      "Give a token with --token or AISLEWISE_TOKEN (`aislewise sign-in` prints one), or use --demo.",
    );
  }
  const file = join(demo === true ? DEFAULT_DEMO_FOLDER : demo, "demo.json");
  const text = await readFile(file, "utf8").catch(() => {
    throw new OperatorError(`Cannot read ${file}. Is the demo running?`);
  });
  const written = demoFile.parse(JSON.parse(text));
  return { url: written.url, token: written.tokens.admin };
}

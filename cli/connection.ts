import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { type Command, Option } from "commander";
import { z } from "zod";
import { type Endpoint, RefusedError, request } from "../client/index.ts";
import { messageOf, OperatorError } from "../platform/errors/operator-error.ts";
import type { Operation } from "../platform/transport/operation.ts";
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

/** Adds the flags of a command that acts on a running server as an administrator. */
export function withConnectionFlags(command: Command): Command {
  return command
    .addOption(urlOption())
    .addOption(new Option("--token <token>", "a bearer token, as `aislewise sign-in` prints it").env("AISLEWISE_TOKEN"))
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

export function send<Result, Variables>(
  endpoint: Endpoint,
  operation: Operation<Result, Variables>,
  variables: Variables,
): Promise<Result> {
  return reaching(endpoint.url, request(endpoint, operation, variables));
}

/** A server that is not there, or is not Aislewise, is the operator's to mend. */
export async function reaching<T>(url: string, call: Promise<T>): Promise<T> {
  try {
    return await call;
  } catch (error) {
    if (error instanceof RefusedError) throw error;
    const cause = error instanceof Error && error.cause ? error.cause : error;
    throw new OperatorError(`Cannot reach Aislewise at ${url}: ${messageOf(cause)}`);
  }
}

type Page<Node> = { nodes: Node[]; pageInfo: { hasNextPage: boolean; endCursor?: string | null } };

/** The items of a list, read page by page. */
export async function* eachNode<Node>(read: (after: string | null) => Promise<Page<Node>>): AsyncGenerator<Node> {
  for (let page = await read(null); ; page = await read(page.pageInfo.endCursor ?? null)) {
    yield* page.nodes;
    if (!page.pageInfo.hasNextPage) return;
  }
}

export async function allPages<Node>(read: (after: string | null) => Promise<Page<Node>>): Promise<Node[]> {
  const nodes: Node[] = [];
  for await (const node of eachNode(read)) nodes.push(node);
  return nodes;
}

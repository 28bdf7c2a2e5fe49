import { accepted, type Endpoint, request } from "../client/index.ts";
import { AccountSeed, type AccountSeedMutationVariables, TokenSeed } from "../generated/operations/tools.ts";
import type { Clock } from "../platform/runtime/clock.ts";
import { ask } from "../platform/transport/ask.ts";
import type { Operation } from "../platform/transport/operation.ts";
import type { Subgraphs } from "../platform/transport/subgraph.ts";
import type { Identity } from "./users.ts";

const TOKEN_HOURS = 12;

type Payload = { userErrors: { code: string; message: string }[] };

export async function tokenFor(subgraphs: Subgraphs, { kind, id }: Identity): Promise<string> {
  return (await ask(subgraphs.identity, TokenSeed, { kind, id, hours: TOKEN_HOURS })).tokenSeed;
}

/** A client that is signed in as one demo user. It uses the public API, like any other client. */
export class DemoClient {
  readonly identity: Identity;
  readonly endpoint: Endpoint;

  constructor(identity: Identity, endpoint: Endpoint) {
    this.identity = identity;
    this.endpoint = endpoint;
  }

  /** Runs a mutation whose payload is aliased `result`, and throws if it is refused. */
  async mutate<Result extends Payload, Input>(
    mutation: Operation<{ result: Result }, { input: Input }>,
    input: NoInfer<Input>,
  ): Promise<ReturnType<typeof accepted<Result>>> {
    return accepted((await request(this.endpoint, mutation, { input })).result);
  }
}

/**
 * A running server that is being seeded. Seeding uses the public API, except to create accounts without passwords,
 * their tokens, and past purchases and visits. For those it calls the subgraphs directly.
 */
export class DemoServer {
  readonly url: string;
  readonly subgraphs: Subgraphs;
  readonly clock: Clock;

  constructor(url: string, subgraphs: Subgraphs, clock: Clock) {
    this.url = url;
    this.subgraphs = subgraphs;
    this.clock = clock;
  }

  async createAccount(account: AccountSeedMutationVariables & { kind: Identity["kind"] }): Promise<DemoClient> {
    const { accountSeed: id } = await ask(this.subgraphs.identity, AccountSeed, account);
    return this.clientFor({ kind: account.kind, id });
  }

  async clientFor(identity: Identity): Promise<DemoClient> {
    return new DemoClient(identity, { url: this.url, token: await tokenFor(this.subgraphs, identity) });
  }
}

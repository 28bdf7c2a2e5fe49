import type pg from "pg";
import type { Stoppable } from "../runtime/tasks.ts";

/**
 * One connection that is sent statements without waiting for the answers to earlier ones. Those of one turn of the event
 * loop leave in one write, and wake PostgreSQL once. It is for short reads only, as each waits for those before it.
 */
export class Pipeline implements Stoppable {
  readonly #newClient: () => pg.Client;
  #client: pg.Client | undefined;
  #opening: Promise<pg.Client> | undefined;

  constructor(newClient: () => pg.Client) {
    this.#newClient = newClient;
  }

  async query(statement: pg.QueryConfig): Promise<pg.QueryResult> {
    const client = this.#client ?? (await this.#open());
    const { stream } = client.connection;
    if (stream.writableCorked === 0) {
      stream.cork();
      process.nextTick(() => stream.uncork());
    }
    return client.query(statement);
  }

  async stop(): Promise<void> {
    await (this.#client ?? (await this.#opening?.catch(() => undefined)))?.end();
  }

  #open(): Promise<pg.Client> {
    this.#opening ??= this.#connect().finally(() => (this.#opening = undefined));
    return this.#opening;
  }

  async #connect(): Promise<pg.Client> {
    const client = this.#newClient();
    // The statements under way fail too, and report it. The next one connects again.
    const forget = (): void => {
      if (this.#client === client) this.#client = undefined;
    };
    await client.on("error", forget).on("end", forget).connect();
    this.#client = client;
    return client;
  }
}

import type pg from "pg";
import type { Stoppable } from "../runtime/tasks.ts";

/**
 * One connection that sends statements without waiting for the results of earlier ones. Statements that are sent in the
 * same turn of the event loop share one socket write, so they wake PostgreSQL only once.
 *
 * Use it only for short reads, because each statement runs after all those before it.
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
    const client = this.#client ?? (await this.#opening?.catch(() => undefined));
    await client?.end();
  }

  #open(): Promise<pg.Client> {
    this.#opening ??= this.#connect().finally(() => (this.#opening = undefined));
    return this.#opening;
  }

  async #connect(): Promise<pg.Client> {
    const client = this.#newClient();
    // When the connection is lost, the running statements fail and report the error. The next statement reconnects.
    const forget = (): void => {
      if (this.#client === client) this.#client = undefined;
    };
    await client.on("error", forget).on("end", forget).connect();
    this.#client = client;
    return client;
  }
}

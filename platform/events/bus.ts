import type { Logger } from "pino";
import { SECOND } from "../runtime/clock.ts";
import type { Stoppable } from "../runtime/tasks.ts";

/** Tells a subgraph's other replicas how far its events go. It carries only that number, and may lose it: the table is the record. */
export interface Bus {
  tell(position: number): void;
  listen(heard: (position: number) => void): void;
}

export const NO_BUS: Bus = { tell: () => undefined, listen: () => undefined };

/** Gives each subject its bus. It does not wait for NATS, which may come and go at any time. */
export async function connectBuses(
  urls: readonly string[],
  log: Logger,
): Promise<Stoppable & { on(subject: string): Bus }> {
  const { connect } = await import("@nats-io/transport-node");
  const listeners = new Map<string, (position: number) => void>();
  let connection: Awaited<ReturnType<typeof connect>> | undefined;
  let retry: NodeJS.Timeout | undefined;
  let isStopped = false;
  let hasWarned = false;

  const subscribe = (subject: string): unknown =>
    connection?.subscribe(subject, {
      callback: (error, message) => void (error || listeners.get(subject)?.(Number(message.string()))),
    });

  async function open(): Promise<void> {
    const { username, password } = new URL(urls[0] ?? "");
    const credentials = password
      ? { user: decodeURIComponent(username), pass: decodeURIComponent(password) }
      : { token: decodeURIComponent(username) || undefined };
    try {
      const tls = urls[0]?.startsWith("tls:") ? {} : undefined;
      connection = await connect({
        servers: urls.map((url) => new URL(url).host),
        ...credentials,
        tls,
        noEcho: true,
        ignoreClusterUpdates: true,
        timeout: 2 * SECOND,
        reconnect: false,
      });
      if (isStopped) return void connection.close();
      hasWarned = false;
      for (const subject of listeners.keys()) subscribe(subject);
      throw (await connection.closed()) ?? new Error("The connection was closed.");
    } catch (error) {
      connection = undefined;
      if (isStopped) return;
      if (!hasWarned) log.warn({ err: error }, "NATS is away, so events come by way of the database");
      hasWarned = true;
      retry = setTimeout(open, SECOND);
    }
  }

  void open();
  return {
    on: (subject) => ({
      tell: (position) => void (connection?.isClosed() === false && connection.publish(subject, String(position))),
      listen(heard) {
        listeners.set(subject, heard);
        subscribe(subject);
      },
    }),
    async stop() {
      isStopped = true;
      clearTimeout(retry);
      await connection?.close();
    },
  };
}

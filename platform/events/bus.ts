import type { Logger } from "pino";
import { SECOND } from "../runtime/clock.ts";
import type { Stoppable } from "../runtime/tasks.ts";

/**
 * Tells a subgraph's other replicas the position of its latest event, so that they need not wait for their next poll. A
 * message holds only that number and may be lost. The events themselves are read from the table.
 */
export interface Bus {
  publish(position: number): void;
  listen(onPosition: (position: number) => void): void;
}

export const NO_BUS: Bus = { publish: () => undefined, listen: () => undefined };

/** Returns a bus for each NATS subject. It connects in the background and keeps reconnecting, as NATS may be down. */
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

  function subscribe(subject: string): void {
    connection?.subscribe(subject, {
      callback(error, message) {
        if (!error) listeners.get(subject)?.(Number(message.string()));
      },
    });
  }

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
      // Waits here for as long as the connection lasts. Its end is handled like a failure to connect.
      throw (await connection.closed()) ?? new Error("The connection was closed.");
    } catch (error) {
      connection = undefined;
      if (isStopped) return;
      if (!hasWarned) log.warn({ err: error }, "NATS is unavailable, so events are read from the database");
      hasWarned = true;
      retry = setTimeout(open, SECOND);
    }
  }

  void open();
  return {
    on: (subject) => ({
      publish(position) {
        if (connection?.isClosed() === false) connection.publish(subject, String(position));
      },
      listen(onPosition) {
        listeners.set(subject, onPosition);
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

import { setTimeout as sleep } from "node:timers/promises";
import { onTestFinished } from "vitest";
import { subscribeOnce } from "../../client/socket.ts";
import { Client } from "../support/client.ts";

const CONNECTION_LOST = ["ECONNREFUSED", "ECONNRESET", "EPIPE", "UND_ERR_SOCKET"];

const isTemporary = ({ code, message }) =>
  CONNECTION_LOST.includes(code) || /INTERNAL_SERVER_ERROR|OVERLOADED/.test(message);

/** A client that does what the manual asks: it repeats a request that got no answer, at the next gateway, and resumes from its cursor. */
export class Roaming extends Client {
  constructor(urls, token, first = 0, faults = []) {
    super(urls[first % urls.length], token);
    Object.assign(this, { urls, faults });
  }

  #moveOn() {
    this.url = this.urls[(this.urls.indexOf(this.url) + 1) % this.urls.length];
    return sleep(100);
  }

  async get(query, variables) {
    for (const deadline = Date.now() + 90_000; ; await this.#moveOn()) {
      try {
        return await super.get(query, variables);
      } catch (error) {
        if (!isTemporary(error) || Date.now() > deadline) throw error;
        this.faults.push(error.message);
      }
    }
  }

  /** Hands each event to `handle`, one after the other, until the test ends. */
  follow(query, after, handle) {
    const stopping = new AbortController();
    onTestFinished(() => stopping.abort());
    void (async () => {
      for (; !stopping.signal.aborted; await this.#moveOn()) {
        const endpoint = { url: this.url, token: this.token, signal: stopping.signal };
        try {
          for await (const { data, errors } of subscribeOnce(endpoint, query, { after })) {
            if (errors) break;
            const [event] = Object.values(data);
            await handle(event);
            after = event.cursor;
          }
        } catch {
          // The socket was lost.
        }
      }
    })();
  }
}

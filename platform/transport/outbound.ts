import { request } from "undici";
import type { z } from "zod";
import { codeOf } from "../errors/operator-error.ts";
import { Refusal } from "../errors/refusal.ts";
import { SECOND } from "../runtime/clock.ts";

export interface CallLimits {
  /** For the whole of a call, from connecting to the last byte. */
  deadline: number;
  maxBytes: number;
  /** Gives the call up. Its reason is thrown, not a `CallFailed`, as the other side has done nothing wrong. */
  stopping?: AbortSignal;
}

const USUAL: CallLimits = { deadline: 5 * SECOND, maxBytes: 2 ** 22 };

/** A call that came to nothing, in words that the partner may read. */
export class CallFailed extends Error {}

/** The one way in which the server calls a partner: only hosts that the operator lists, with a deadline, and no redirects. */
export class Outbound {
  readonly #hosts: readonly string[];

  /** Each is a host, with its port unless that is the scheme's own. */
  constructor(hosts: readonly string[]) {
    this.#hosts = hosts;
  }

  /** The URL in its normal form. Refuses one that may not be called. */
  allowed(text: string, ...path: string[]): string {
    const field = path.length > 0 ? path : ["url"];
    const url = URL.canParse(text) && text.length <= 2000 ? new URL(text) : null;
    if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) {
      throw new Refusal("INVALID_INPUT", "This is not an http or https URL without a user name.", ...field);
    }
    if (!this.#hosts.includes(url.host)) {
      throw new Refusal(
        "HOST_NOT_ALLOWED",
        `The server may not call ${url.host}. Ask its operator to allow that host.`,
        ...field,
      );
    }
    return url.href;
  }

  post(url: string, json: string, headers: Record<string, string> = {}): Promise<string> {
    return this.#call(url, { method: "POST", headers: { ...headers, "content-type": "application/json" }, body: json });
  }

  get(url: string, headers: Record<string, string> = {}, limits = USUAL): Promise<string> {
    return this.#call(url, { method: "GET", headers }, limits);
  }

  /** Gives the body of a 2xx answer. The host is checked again, as the operator may have withdrawn it. */
  async #call(
    url: string,
    options: { method: string; headers: Record<string, string>; body?: string },
    { deadline, maxBytes, stopping } = USUAL,
  ): Promise<string> {
    const timeout = AbortSignal.timeout(deadline);
    const signal = stopping ? AbortSignal.any([timeout, stopping]) : timeout;
    try {
      const answer = await request(this.allowed(url), { ...options, signal });
      const chunks: Buffer[] = [];
      let size = 0;
      for await (const chunk of answer.body) {
        size += (chunk as Buffer).length;
        if (size > maxBytes) throw new CallFailed(`An answer of over ${maxBytes} bytes`);
        chunks.push(chunk as Buffer);
      }
      if (answer.statusCode > 299) throw new CallFailed(`HTTP ${answer.statusCode}`);
      return Buffer.concat(chunks).toString();
    } catch (error) {
      stopping?.throwIfAborted();
      if (error instanceof CallFailed) throw error;
      throw new CallFailed(
        timeout.aborted
          ? `No answer within ${deadline / SECOND} seconds`
          : `No connection (${codeOf(error) ?? "failed"})`,
      );
    }
  }
}

/** Reads a JSON answer, without the characters that PostgreSQL cannot store. Whatever is wrong with it, the call has failed. */
export function parseAnswer<Answer>(schema: z.ZodType<Answer>, body: string, expected: string): Answer {
  try {
    return schema.parse(
      JSON.parse(body, (_, value: unknown) =>
        typeof value === "string" ? value.toWellFormed().replaceAll("\0", "") : value,
      ),
    );
  } catch {
    throw new CallFailed(`An answer that is not ${expected}`);
  }
}

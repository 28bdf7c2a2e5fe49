import { request } from "undici";
import type { z } from "zod";
import { codeOf } from "../errors/operator-error.ts";
import { Refusal } from "../errors/refusal.ts";
import { SECOND } from "../runtime/clock.ts";

interface CallLimits {
  /** In milliseconds, for the whole call, from connecting to the last byte. */
  deadline: number;
  maxBytes: number;
  /** Aborts the call. The signal's reason is thrown instead of `CallFailed`, because the partner is not at fault. */
  stopping?: AbortSignal;
}

const DEFAULT_LIMITS: CallLimits = { deadline: 5 * SECOND, maxBytes: 2 ** 22 };

/** A call to a partner that failed. The message is safe to show to that partner. */
export class CallFailed extends Error {}

/** A call that was answered with a status other than 2xx. */
export class CallRefused extends CallFailed {
  /** Private, so that a logged error does not show it. */
  readonly #body: string;

  constructor(status: number, body: string) {
    super(`HTTP ${status}`);
    this.#body = body;
  }

  get body(): string {
    return this.#body;
  }
}

/**
 * Makes all of the server's calls to partners: only to hosts that the operator allows, with a deadline, and without
 * following redirects.
 */
export class Outbound {
  readonly #hosts: readonly string[];
  readonly #standIns: ReadonlyMap<string, string>;

  /**
   * Each host is a name, followed by its port unless that is the scheme's default. `standIns` maps the fixed URL of each
   * server that the demo plays to the URL at which it really listens.
   */
  constructor(hosts: readonly string[], standIns: ReadonlyMap<string, string> = new Map()) {
    this.#hosts = hosts;
    this.#standIns = standIns;
  }

  /** Returns the normalised URL, or refuses it if the server may not call it. `path` is the input field to report. */
  requireAllowed(text: string, ...path: string[]): string {
    const field = path.length > 0 ? path : ["url"];
    const url = URL.canParse(text) && text.length <= 2000 ? new URL(text) : null;
    if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) {
      throw new Refusal("INVALID_INPUT", "This is not an http or https URL without a user name.", ...field);
    }
    if (!this.#hosts.includes(url.host) && !this.#standIns.has(url.href)) {
      throw new Refusal(
        "HOST_NOT_ALLOWED",
        `The server may not call ${url.host}. Ask its operator to allow that host.`,
        ...field,
      );
    }
    return url.href;
  }

  post(url: string, json: string, headers: Record<string, string> = {}, limits = DEFAULT_LIMITS): Promise<string> {
    const allHeaders = { ...headers, "content-type": "application/json" };
    return this.#call(url, { method: "POST", headers: allHeaders, body: json }, limits);
  }

  get(url: string, headers: Record<string, string> = {}, limits = DEFAULT_LIMITS): Promise<string> {
    return this.#call(url, { method: "GET", headers }, limits);
  }

  /** Returns the body of a 2xx response. It checks the host again, because the operator may no longer allow it. */
  async #call(
    url: string,
    options: { method: string; headers: Record<string, string>; body?: string },
    { deadline, maxBytes, stopping } = DEFAULT_LIMITS,
  ): Promise<string> {
    const timeout = AbortSignal.timeout(deadline);
    const signal = stopping ? AbortSignal.any([timeout, stopping]) : timeout;
    try {
      const answer = await request(this.#standIns.get(url) ?? this.requireAllowed(url), { ...options, signal });
      const chunks: Buffer[] = [];
      let size = 0;
      for await (const chunk of answer.body) {
        size += (chunk as Buffer).length;
        if (size > maxBytes) throw new CallFailed(`An answer of over ${maxBytes} bytes`);
        chunks.push(chunk as Buffer);
      }
      const body = Buffer.concat(chunks).toString();
      if (answer.statusCode > 299) throw new CallRefused(answer.statusCode, body);
      return body;
    } catch (error) {
      stopping?.throwIfAborted();
      if (error instanceof CallFailed) throw error;
      if (error instanceof Refusal) throw new CallFailed("A host that the operator no longer allows");
      throw new CallFailed(
        timeout.aborted
          ? `No answer within ${deadline / SECOND} seconds`
          : `No connection (${codeOf(error) ?? "failed"})`,
      );
    }
  }
}

/**
 * Parses a JSON response, and cleans its strings of characters that PostgreSQL cannot store. Throws `CallFailed` if the
 * response is invalid in any way.
 */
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

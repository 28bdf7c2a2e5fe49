import type { FastifyInstance } from "fastify";
import type { JWK } from "jose";
import { openCall } from "../client/index.ts";
import { SIMULATOR_PATH } from "../domain/agreements/call.ts";
import { DiallerReport, PrivacyKey } from "../generated/operations/tools.ts";
import { ANONYMOUS } from "../platform/access/caller.ts";
import type { Clock } from "../platform/runtime/clock.ts";
import { ask } from "../platform/transport/ask.ts";
import type { Subgraph } from "../platform/transport/subgraph.ts";

const RINGS_FOR_MS = 1500;

/**
 * Simulates a partner's dialler. It decrypts each call as a real dialler would, phones nobody, and reports that the
 * call connected.
 */
export function serveDiallerSimulator(
  app: FastifyInstance,
  privacy: Subgraph,
  clock: Clock,
  key: () => JWK | undefined,
): void {
  app.post(SIMULATOR_PATH, async (request, reply) => {
    const { privacyKey } = await ask(privacy, PrivacyKey, {}, ANONYMOUS);
    const call = await openCall(request.body, key() ?? {}, privacyKey, clock()).catch(() => null);
    if (!call) return reply.code(400).send({ message: "The simulator takes only calls for the demo's call centre." });

    const input = { token: call.token, connected: true };
    setTimeout(() => ask(privacy, DiallerReport, { input }, ANONYMOUS).catch(() => undefined), RINGS_FOR_MS).unref();
    return reply.code(202).send();
  });
}

import type { FastifyReply, FastifyRequest } from "fastify";
import { SECOND } from "../platform/runtime/clock.ts";
import { REQUEST_ID_HEADER } from "../platform/transport/wire.ts";
import type { TransportDependencies } from "./dependencies.ts";

export const MAX_BODY_BYTES = 2 ** 21;

type Handler = (request: FastifyRequest, reply: FastifyReply, release: () => void) => Promise<unknown>;

export interface AdmittedRoute {
  bodyLimit: number;
  onRequest(request: FastifyRequest, reply: FastifyReply, done: () => void): void;
  handler(request: FastifyRequest, reply: FastifyReply): Promise<unknown>;
}

/**
 * Returns route options that reserve a request slot before the body is read, and that limit the body's size and the
 * time it may take to arrive. `answer` may call `release` to free the slot early.
 */
export function admitted({ traffic, stallSeconds }: TransportDependencies, answer: Handler): AdmittedRoute {
  /** The requests whose bodies are still arriving. `arrived` ends the wait, and `release` frees the request slot. */
  const arriving = new WeakMap<FastifyRequest, { arrived(): void; release(): void }>();
  return {
    bodyLimit: MAX_BODY_BYTES,
    onRequest(request, { raw: response }, done) {
      response.setHeader(REQUEST_ID_HEADER, request.id);
      const stopWaiting = traffic.awaitBody(request.ip);
      const deadline = setTimeout(() => response.destroy(), stallSeconds * SECOND);
      function arrived(): void {
        clearTimeout(deadline);
        stopWaiting();
      }
      response.once("close", () => {
        arrived();
        arriving.get(request)?.release();
      });
      arriving.set(request, { arrived, release: traffic.reserveRequestSlot() });
      done();
    },
    handler(request, reply) {
      const { arrived, release = () => undefined } = arriving.get(request) ?? {};
      // From here on the work continues even if the client disconnects, so a disconnect must not free the slot.
      arriving.delete(request);
      arrived?.();
      return answer(request, reply, release).finally(release);
    },
  };
}

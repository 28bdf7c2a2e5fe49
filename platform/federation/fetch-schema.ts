import { z } from "zod";
import { Refusal } from "../errors/refusal.ts";
import { SECOND } from "../runtime/clock.ts";
import { CallFailed, type Outbound, parseAnswer } from "../transport/outbound.ts";
import { SCHEMA_LIMITS } from "./check/check-schema.ts";

const QUERY = "{ _service { sdl } }";
/** A schema that is somewhat too large is read, so that its refusal can name the limit. */
const LIMITS = { deadline: 5 * SECOND, maxBytes: 10 * SCHEMA_LIMITS.bytes };

const answer = z.object({ data: z.object({ _service: z.object({ sdl: z.string() }) }) });

/** Reads the SDL that an Apollo Federation server publishes. */
export async function fetchSchema(outbound: Outbound, url: string, headers: Record<string, string>): Promise<string> {
  try {
    const body = await outbound.post(url, JSON.stringify({ query: QUERY }), headers, LIMITS);
    return parseAnswer(answer, body, "a schema").data._service.sdl;
  } catch (error) {
    if (!(error instanceof CallFailed)) throw error;
    throw new Refusal(
      "SUBGRAPH_UNAVAILABLE",
      `The schema could not be read from ${url}. ${error.message}. An Apollo Federation server answers ${QUERY}.`,
      "url",
    );
  }
}

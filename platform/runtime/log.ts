import { destination, type Level, type Logger, pino } from "pino";

/** JSON lines on standard error. */
export function createLogger(level: Level | "silent"): Logger {
  return pino({ level, base: null, serializers: { err: serializeError } }, destination({ dest: 2, sync: true }));
}

/**
 * Logs only an error's type, message and stack. Database drivers put a failed statement's values in other properties.
 */
function serializeError(error: unknown): object {
  return error instanceof Error ? { type: error.name, message: error.message, stack: error.stack } : { type: "thrown" };
}

import { destination, type Level, type Logger, pino } from "pino";

/** JSON lines on standard error. */
export function createLogger(level: Level | "silent"): Logger {
  return pino({ level, base: null, serializers: { err: describe } }, destination({ dest: 2, sync: true }));
}

/** Leaves out an error's other properties, where database drivers put the values of a failed statement. */
function describe(error: unknown): object {
  return error instanceof Error ? { type: error.name, message: error.message, stack: error.stack } : { type: "thrown" };
}

import { z } from "zod";
import { Refusal } from "../../platform/errors/refusal.ts";
import { parseInput } from "../../platform/input/parse.ts";
import { DAY } from "../../platform/runtime/clock.ts";
import { localDate } from "../../platform/runtime/local-time.ts";

const MAX_DAYS = 366;

export interface Period {
  from: string;
  to: string;
}

/** Validates a period of whole days. Both `from` and `to` are included. */
export function parsePeriod(period: Period): Period {
  const { from, to } = parseInput(z.object({ from: localDate, to: localDate }), period);
  const days = (Date.parse(to) - Date.parse(from)) / DAY + 1;
  if (days < 1 || days > MAX_DAYS) throw new Refusal("INVALID_INPUT", `A period has from 1 to ${MAX_DAYS} days.`);
  return { from, to };
}

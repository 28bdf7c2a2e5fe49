import { z } from "zod";
import { allow } from "../../../../domain/grants/limits.ts";
import { toHandle } from "../../../../domain/names/handles.ts";
import type { Store } from "../../../../generated/prisma/store/client.ts";
import type { InsightFilter } from "../../../../generated/schema/store.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { parseInput } from "../../../../platform/input/parse.ts";
import { DAY } from "../../../../platform/runtime/clock.ts";
import { localDate } from "../../../../platform/runtime/local-time.ts";
import type { Runtime } from "../../runtime.ts";

const MAX_DAYS = 366;

export interface Period {
  from: string;
  to: string;
}

export function parsePeriod(given: Period): Period {
  const { from, to } = parseInput(z.object({ from: localDate, to: localDate }), given);
  const days = (Date.parse(to) - Date.parse(from)) / DAY + 1;
  if (days < 1 || days > MAX_DAYS) throw new Refusal("INVALID_INPUT", `A period has from 1 to ${MAX_DAYS} days.`);
  return { from, to };
}

/** The stores that a filter names, within the caller's grant. */
export async function storesIn({ db }: Runtime, caller: Caller, { storeId, region }: InsightFilter): Promise<Store[]> {
  const stores = await db.store.findMany({
    where: { id: storeId ?? undefined, regions: region ? { has: toHandle(region) } : undefined },
  });
  return stores.filter((store) => allow(caller.limits, { store }));
}

import type { OutsideRelease, QueryOutsideReleasesArgs } from "../../../generated/schema/privacy.ts";
import { callerSchema } from "../../../platform/access/caller.ts";
import { ERASED_SHOPPER_ID } from "../../../platform/own-data/erased.ts";
import type { Context } from "../context.ts";
import { loadValue } from "../profile/details/loaders.ts";
import { DataSubject } from "./data-subject.ts";
import { Gate } from "./gate.ts";

/** Decides and audits the `@needToKnow` fields of the retailer's own subgraphs. The gateway then fetches them. */
export function releaseOutsideFields(
  context: Context,
  { caller: callerJson, tickets, categories }: QueryOutsideReleasesArgs,
): Promise<(OutsideRelease | null)[]> {
  const { runtime } = context;
  const caller = callerSchema.parse(JSON.parse(callerJson));
  const gate = new Gate(runtime, caller);

  async function release(ticket: string): Promise<OutsideRelease | null> {
    const subject = DataSubject.fromTicket(runtime, caller, ticket);
    if (!subject || subject.shopperId === ERASED_SHOPPER_ID) return null;
    const request = { ...subject, isHeldOutside: true };
    const decisions = await Promise.all(categories.map((category) => gate.ask(request, category)));
    const released = categories.filter((_, index) => decisions[index]?.allow);
    if (released.length === 0) return null;
    const { shopperId: id, customerNumber } = subject;
    return { id, customerNumber: customerNumber ?? (await loadValue(context, id, "IDENTIFIER")), categories: released };
  }
  return Promise.all(tickets.map(release));
}

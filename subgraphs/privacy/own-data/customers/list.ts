import type { Caller } from "../../../../platform/access/caller.ts";
import { type Connection, type PageArguments, paginate } from "../../../../platform/database/pagination.ts";
import { DataSubject } from "../../gate/data-subject.ts";
import type { Runtime } from "../../runtime.ts";

/** Lists everyone who has a customer number. Each of their fields still goes through the privacy gate. */
export function listCustomers(runtime: Runtime, caller: Caller, args: PageArguments): Promise<Connection<DataSubject>> {
  return paginate(args, "shopperId", async ({ take, cursor }) => {
    const rows = await runtime.db.detail.findMany({
      where: { category: "IDENTIFIER", shopperId: { gt: cursor?.shopperId } },
      orderBy: { shopperId: "asc" },
      take,
    });
    return rows.map(({ shopperId }) =>
      DataSubject.withNewTicket(runtime, caller, { shopperId, purpose: "ADMINISTRATION" }),
    );
  });
}

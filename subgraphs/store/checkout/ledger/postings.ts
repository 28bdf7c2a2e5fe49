import type { Posting } from "../../../../generated/prisma/store/client.ts";
import type { QueryPostingsArgs } from "../../../../generated/schema/store.ts";
import { type Connection, paginate } from "../../../../platform/database/pagination.ts";
import type { Runtime } from "../../runtime.ts";

/** Newest first. */
export function listPostings({ db }: Runtime, { receiptId, ...args }: QueryPostingsArgs): Promise<Connection<Posting>> {
  return paginate(args, "id", (page) =>
    db.posting.findMany({ ...page, where: { receiptId: receiptId ?? undefined }, orderBy: { id: "desc" } }),
  );
}

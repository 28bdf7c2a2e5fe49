// The list of all erasures. The operator saves it apart from the backups, so that a restore can repeat them.
import type { ListedErasure } from "../../../generated/prisma/privacy/client.ts";
import { type Connection, type PageArguments, paginate } from "../../../platform/database/pagination.ts";
import { ErasureSealer } from "../../../platform/own-data/erasure-list.ts";
import type { Runtime, Transaction } from "../runtime.ts";

export async function addToErasureList(
  { keys }: Runtime,
  tx: Transaction,
  erasures: readonly { shopperId: string; at: Date }[],
): Promise<void> {
  const sealer = new ErasureSealer(keys);
  const data = erasures.map(({ shopperId, at }) => sealer.seal(shopperId, at));
  await tx.listedErasure.createMany({ data, skipDuplicates: true });
}

/**
 * Adds up to 1,000 erasures to the list, and makes them due now. They were queued by a restore, or by a replica that
 * still runs a release of data format 1. In those rows, `dueAt` holds the time of the original request.
 */
export async function addQueuedErasuresToList(runtime: Runtime): Promise<void> {
  const { db, clock } = runtime;
  const queued = await db.erasure.findMany({ where: { listed: false }, take: 1000 });
  if (queued.length === 0) return;
  await db.$transaction(async (tx) => {
    await addToErasureList(
      runtime,
      tx,
      queued.map(({ shopperId, dueAt }) => ({ shopperId, at: dueAt })),
    );
    await tx.erasure.updateMany({
      where: { shopperId: { in: queued.map(({ shopperId }) => shopperId) } },
      data: { listed: true, dueAt: clock() },
    });
  });
}

export function listedErasures({ db }: Runtime, args: PageArguments): Promise<Connection<ListedErasure>> {
  return paginate(args, "sealedId", (page) =>
    db.listedErasure.findMany({ ...page, orderBy: [{ at: "asc" }, { sealedId: "asc" }] }),
  );
}

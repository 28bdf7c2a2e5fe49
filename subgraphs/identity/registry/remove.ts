import type { Subgraph } from "../../../generated/prisma/identity/client.ts";
import { type Caller, RETAILER } from "../../../platform/access/caller.ts";
import { requireFound } from "../../../platform/errors/refusal.ts";
import type { Runtime, Transaction } from "../runtime.ts";
import { type Announce, changeRegistry } from "./changes.ts";
import { contentGrants } from "./contracts.ts";
import { stopCopying } from "./copy.ts";
import { findSubgraph } from "./reads.ts";

export function removeSubgraph(runtime: Runtime, caller: Caller, name: string): Promise<void> {
  const reason = `The ${caller.kind === "PARTNER" ? "partner" : "retailer"} removed the subgraph.`;
  return changeRegistry(runtime, async (tx, announce) => {
    const subgraph = requireFound(await findSubgraph(tx, caller, name), "subgraph", "name");
    await takeOut(tx, announce, subgraph, { reason, decidedAt: runtime.clock() });
  });
}

/** A contract can end by a revocation, by a change, or only because time passes. So a job looks for all three. */
export async function removeThoseWithoutContract(runtime: Runtime): Promise<void> {
  if ((await withoutContract(runtime.db, runtime.clock())).length === 0) return;
  await changeRegistry(runtime, async (tx, announce) => {
    const decision = { reason: "The contract ended, or no longer allows product content.", decidedAt: runtime.clock() };
    for (const subgraph of await withoutContract(tx, decision.decidedAt))
      await takeOut(tx, announce, subgraph, decision);
  });
}

async function withoutContract(db: Transaction, now: Date): Promise<Subgraph[]> {
  const subgraphs = await db.subgraph.findMany({
    where: { organizationId: { not: RETAILER }, versions: { some: { state: { in: ["LIVE", "PENDING"] } } } },
  });
  if (subgraphs.length === 0) return [];
  const partnerIds = subgraphs.map(({ organizationId }) => organizationId);
  const withContract = new Set((await contentGrants(db, partnerIds, now)).map(({ organizationId }) => organizationId));
  return subgraphs.filter(({ organizationId }) => !withContract.has(organizationId));
}

async function takeOut(
  tx: Transaction,
  announce: Announce,
  { handle, name }: Subgraph,
  decision: { reason: string; decidedAt: Date },
): Promise<void> {
  await tx.subgraphVersion.updateMany({
    where: { handle, state: "PENDING" },
    data: { state: "WITHDRAWN", ...decision },
  });
  const retired = await tx.subgraphVersion.updateMany({
    where: { handle, state: "LIVE" },
    data: { state: "RETIRED", ...decision },
  });
  await stopCopying(tx, handle);
  // A name that was once live stays with its owner, because apps may still ask for its fields.
  await tx.subgraph.deleteMany({ where: { handle, versions: { none: { state: "RETIRED" } } } });
  if (retired.count > 0) await announce(name);
}

// An administrator's decisions on a version.
import { z } from "zod";
import type { SubgraphApproveInput, SubgraphRejectInput } from "../../../generated/schema/identity.ts";
import { RETAILER } from "../../../platform/access/caller.ts";
import { Refusal, requireFound } from "../../../platform/errors/refusal.ts";
import { OutsideSchema } from "../../../platform/federation/outside-schema.ts";
import { optionalText, parseInput } from "../../../platform/input/parse.ts";
import type { Runtime, Transaction } from "../runtime.ts";
import { changeRegistry } from "./changes.ts";
import { contentGrants } from "./contracts.ts";
import { startCopying, stopCopying } from "./copy.ts";
import type { SubgraphVersionModel } from "./models.ts";
import { isRetailers, namedSchemaOf } from "./reads.ts";
import { requireComposes, requireFits } from "./supergraphs.ts";

const rejection = z.object({ reason: optionalText(500) } satisfies Record<
  Exclude<keyof SubgraphRejectInput, "subgraphId">,
  z.ZodType
>);

export async function approveVersion(runtime: Runtime, input: SubgraphApproveInput): Promise<SubgraphVersionModel> {
  // Composing takes too long for a transaction. Only a clash of names can arise meanwhile, and that is checked again.
  await requireComposes(runtime, namedSchemaOf(await approvable(runtime.db, input, runtime.clock())), RETAILER);
  return changeRegistry(runtime, async (tx, announce) => {
    const now = runtime.clock();
    const version = await approvable(tx, input, now);
    if (version.state === "LIVE") return version;
    const { id, handle, number, subgraph } = version;
    const candidate = namedSchemaOf(version);
    await requireFits(tx, candidate);

    await tx.subgraphVersion.updateMany({
      where: { handle, state: "LIVE" },
      data: { state: "RETIRED", reason: `Version ${number} was approved.`, decidedAt: now },
    });
    if (!candidate.isRetailer && candidate.schema.fieldsOf("Product").length > 0) await startCopying(tx, handle, now);
    else await stopCopying(tx, handle);
    await announce(subgraph.name);
    return tx.subgraphVersion.update({
      where: { id },
      data: { state: "LIVE", public: input.public ?? version.public, reason: null, decidedAt: now },
      include: { subgraph: true },
    });
  });
}

export function rejectVersion(runtime: Runtime, input: SubgraphRejectInput): Promise<SubgraphVersionModel> {
  const { reason } = parseInput(rejection, input);
  return changeRegistry(runtime, async (tx) => {
    const { id, state } = await requireVersion(tx, input.subgraphId);
    if (state !== "PENDING") throw new Refusal("STATE_CONFLICT", "This version is not waiting for approval.");
    return tx.subgraphVersion.update({
      where: { id },
      data: { state: "REJECTED", reason, decidedAt: runtime.clock() },
      include: { subgraph: true },
    });
  });
}

async function approvable(db: Transaction, input: SubgraphApproveInput, now: Date): Promise<SubgraphVersionModel> {
  const version = await requireVersion(db, input.subgraphId);
  const { subgraph, state, schema, reason } = version;
  // Its server has probably moved on, and the administrator has not seen what it serves now.
  if (state === "WITHDRAWN")
    throw new Refusal("STATE_CONFLICT", `This version was withdrawn. ${reason} Read the subgraph again.`, "subgraphId");
  if (!isRetailers(subgraph) && (await contentGrants(db, [subgraph.organizationId], now)).length === 0)
    throw new Refusal("STATE_CONFLICT", "The partner has no contract that allows product content now.", "subgraphId");

  const open = [...OutsideSchema.of(schema).fields.values()].filter(({ rule }) => !rule);
  if (open.length > 0 && !(input.public ?? version.public)) {
    const names = open.slice(0, 10).map(({ coordinate }) => coordinate);
    const others = open.length > names.length ? ` and ${open.length - names.length} more` : "";
    throw new Refusal(
      "INVALID_INPUT",
      `These fields have no access rule: ${names.join(", ")}${others}. Approve with public to open them to everyone.`,
      "public",
    );
  }
  return version;
}

async function requireVersion(db: Transaction, id: string): Promise<SubgraphVersionModel> {
  const version = await db.subgraphVersion.findUnique({ where: { id }, include: { subgraph: true } });
  return requireFound(version, "version of a subgraph", "subgraphId");
}

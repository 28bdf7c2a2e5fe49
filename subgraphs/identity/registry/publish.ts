import type { SubgraphPublishInput, SubgraphReview } from "../../../generated/schema/identity.ts";
import { type Caller, RETAILER, SERVICE } from "../../../platform/access/caller.ts";
import { type Rate, spendRateLimit } from "../../../platform/database/rate-limit.ts";
import { Refusal } from "../../../platform/errors/refusal.ts";
import { OutsideAssertions } from "../../../platform/federation/assertions.ts";
import { hasPrefix, problemWithName } from "../../../platform/federation/check/names.ts";
import { checkInWorker } from "../../../platform/federation/check.ts";
import { fetchSchema } from "../../../platform/federation/fetch-schema.ts";
import { OutsideSchema } from "../../../platform/federation/outside-schema.ts";
import type { Runtime, Transaction } from "../runtime.ts";
import { changeRegistry } from "./changes.ts";
import type { SubgraphVersionModel } from "./models.ts";
import { handleOf, isRetailers } from "./reads.ts";
import { type Candidate, reviewOf } from "./review.ts";
import { requireComposes } from "./supergraphs.ts";

const CHECKS: Rate = { what: "subgraph checks", count: 120, minutes: 20 };
const SUBGRAPHS_OF_A_PARTNER = 5;
const KEPT_VERSIONS = 50;

interface Claim {
  name: string;
  organizationId: string;
}

export async function checkSubgraph(
  runtime: Runtime,
  caller: Caller,
  input: SubgraphPublishInput,
): Promise<SubgraphReview> {
  return reviewOf(runtime, await fetchAndCheck(runtime, caller, input));
}

export async function publishSubgraph(
  runtime: Runtime,
  caller: Caller,
  input: SubgraphPublishInput,
): Promise<SubgraphVersionModel> {
  const { handle, name, organizationId, url, schema, notes } = await fetchAndCheck(runtime, caller, input);
  const now = runtime.clock();
  return changeRegistry(runtime, async (tx) => {
    await requireMayHaveName(tx, { name, organizationId });
    await tx.subgraph.createMany({ data: { handle, name, organizationId }, skipDuplicates: true });
    const same = await tx.subgraphVersion.findFirst({
      where: { handle, url, schema, state: { in: ["LIVE", "PENDING"] } },
      include: { subgraph: true },
    });
    await tx.subgraphVersion.updateMany({
      where: { handle, state: "PENDING", id: { not: same?.id } },
      data: { state: "WITHDRAWN", reason: "Another schema was published.", decidedAt: now },
    });
    if (same) return same;

    const number =
      ((await tx.subgraphVersion.aggregate({ where: { handle }, _max: { number: true } }))._max.number ?? 0) + 1;
    await tx.subgraphVersion.deleteMany({
      where: { handle, number: { lte: number - KEPT_VERSIONS }, state: { not: "LIVE" } },
    });
    return tx.subgraphVersion.create({
      data: { handle, number, url, schema, notes, state: "PENDING", publishedAt: now },
      include: { subgraph: true },
    });
  });
}

async function fetchAndCheck(
  runtime: Runtime,
  caller: Caller,
  input: SubgraphPublishInput,
): Promise<Candidate & Claim> {
  const { db, sql, outbound, keys, clock } = runtime;
  const organizationId = caller.organizationId ?? "";
  const isRetailer = organizationId === RETAILER;
  const name = input.name.trim();
  const problem = problemWithName({ name, isRetailer });
  if (problem) throw new Refusal("INVALID_INPUT", problem, "name");
  const url = outbound.requireAllowed(input.url.trim());
  await requireMayHaveName(db, { name, organizationId });
  await spendRateLimit(sql, CHECKS, organizationId, clock());

  const headers = isRetailer ? await new OutsideAssertions(keys).headersFor(name, SERVICE) : {};
  const published = await fetchSchema(outbound, url, headers);
  if (!isRetailer) await refuseRetailersServer(db, url, published);
  const checked = await checkInWorker({ published, publisher: { name, isRetailer } }, organizationId);
  const schema = OutsideSchema.of(checked.schema);
  await requireComposes(runtime, { name, isRetailer, schema }, organizationId);
  return { ...checked, handle: handleOf(name), name, organizationId, url, isRetailer };
}

/**
 * The problems in a refusal would show a partner the schema of one of the retailer's servers, if that server lets anyone
 * read it. Many URLs lead to one server, so it is recognised by its host and by most of its names.
 */
async function refuseRetailersServer(db: Transaction, url: string, published: string): Promise<void> {
  const words = new Set(published.match(/\w+/g));
  const versions = await db.subgraphVersion.findMany({
    where: { subgraph: { organizationId: RETAILER }, url: { startsWith: `${new URL(url).origin}/` } },
    orderBy: { publishedAt: "desc" },
    distinct: "handle",
  });
  for (const { schema } of versions) {
    const names = OutsideSchema.of(schema).addedNames.map((name) => name.replace(/^\w+\./, ""));
    if (names.filter((name) => words.has(name)).length > names.length / 2)
      throw new Refusal("INVALID_INPUT", "This is one of the retailer's own subgraphs.", "url");
  }
}

async function requireMayHaveName(db: Transaction, { name, organizationId }: Claim): Promise<void> {
  const all = await db.subgraph.findMany();
  const existing = all.find(({ handle }) => handle === handleOf(name));
  if (existing?.organizationId === organizationId) {
    if (existing.name === name) return;
    throw new Refusal("ALREADY_EXISTS", `You have a subgraph called ${existing.name}. Spell it the same way.`, "name");
  }
  if (existing) throw new Refusal("ALREADY_EXISTS", "Another organisation has a subgraph with this name.", "name");
  if (organizationId === RETAILER) return;

  const ofOtherPartners = all.filter((other) => other.organizationId !== organizationId && !isRetailers(other));
  if (ofOtherPartners.some((other) => hasPrefix(other.name, name) || hasPrefix(name, other.name)))
    throw new Refusal("ALREADY_EXISTS", "This prefix overlaps with that of another partner.", "name");
  if (all.filter((other) => other.organizationId === organizationId).length >= SUBGRAPHS_OF_A_PARTNER)
    throw new Refusal("LIMIT_EXCEEDED", `A partner may have ${SUBGRAPHS_OF_A_PARTNER} subgraphs.`, "name");
}

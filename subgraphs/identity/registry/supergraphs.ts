// Composes the live subgraphs with a new one, and keeps the results for the gateways.
import { RETAILER } from "../../../platform/access/caller.ts";
import { type Rate, spendRateLimit } from "../../../platform/database/rate-limit.ts";
import { schemaRefused } from "../../../platform/federation/check/findings.ts";
import { type NamedSchema, nameClashes } from "../../../platform/federation/check/names.ts";
import { compose, servicesOf, supergraphKey, withoutClashes } from "../../../platform/federation/compose.ts";
import type { OutsideSchema } from "../../../platform/federation/outside-schema.ts";
import type { Runtime, Transaction } from "../runtime.ts";
import { handleOf, liveVersions, namedSchemaOf } from "./reads.ts";

/** Each takes seconds of CPU, and holds up the others. */
const COMPOSITIONS: Rate = { what: "new schemas", count: 30, minutes: 60 };
const STORED_SUPERGRAPHS = 20;

/** Every gateway stops answering while it loads a supergraph, for a time that grows with these. */
const LIVE_LIMITS = { subgraphs: 150, fields: 5000, bytes: 1_000_000 };

/** The subgraphs that would be live with this one. Refuses it if it does not fit beside the others. */
export async function requireFits(db: Transaction, candidate: NamedSchema): Promise<NamedSchema[]> {
  const live = (await liveVersions({ db })).filter(({ handle }) => handle !== handleOf(candidate.name));
  const others = withoutClashes(live.map(namedSchemaOf));
  const all = [...others, candidate];
  const total = (sizeOf: (schema: OutsideSchema) => number): number =>
    all.reduce((sum, { schema }) => sum + sizeOf(schema), 0);
  const size = {
    subgraphs: all.length,
    fields: total(({ fields }) => fields.size),
    bytes: total(({ bytes }) => bytes),
  };
  const problems = nameClashes(candidate, others);
  for (const limit of ["subgraphs", "fields", "bytes"] as const) {
    if (size[limit] > LIVE_LIMITS[limit])
      problems.push(`The API would be past the limit on outside ${limit} in all, which is ${LIVE_LIMITS[limit]}.`);
  }
  if (problems.length > 0) throw schemaRefused(problems);
  return all;
}

/** Refuses a schema that does not compose. A new composition counts against the limit of the partner that asks. */
export async function requireComposes(runtime: Runtime, candidate: NamedSchema, askerId: string): Promise<void> {
  const services = servicesOf(await requireFits(runtime.db, candidate));
  const key = supergraphKey(services);
  const { count } = await runtime.db.storedSupergraph.updateMany({
    where: { key },
    data: { storedAt: runtime.clock() },
  });
  if (count > 0) return;

  if (askerId !== RETAILER) await spendRateLimit(runtime.sql, COMPOSITIONS, askerId, runtime.clock());
  const composition = await compose(services, askerId);
  if ("problems" in composition) throw schemaRefused(composition.problems);
  await storeSupergraph(runtime, key, composition.sdl);
}

export async function storeSupergraph({ db, clock }: Runtime, key: string, sdl: string): Promise<void> {
  await db.storedSupergraph.createMany({ data: { key, sdl, storedAt: clock() }, skipDuplicates: true });
  await db.$executeRaw`
    DELETE FROM "StoredSupergraph"
    WHERE key IN (SELECT key FROM "StoredSupergraph" ORDER BY "storedAt" DESC OFFSET ${STORED_SUPERGRAPHS})`;
}

export async function storedSupergraph({ db }: Runtime, key: string): Promise<string | null> {
  return (await db.storedSupergraph.findUnique({ where: { key } }))?.sdl ?? null;
}

import type { Subgraph } from "../../../generated/prisma/identity/client.ts";
import type { SubgraphFieldSource, SubgraphReview } from "../../../generated/schema/identity.ts";
import { changesBetween } from "../../../platform/federation/changes.ts";
import type { CheckedSchema } from "../../../platform/federation/check/check-schema.ts";
import { nameClashes } from "../../../platform/federation/check/names.ts";
import { isExtended } from "../../../platform/federation/entities.ts";
import { OutsideSchema } from "../../../platform/federation/outside-schema.ts";
import type { Runtime } from "../runtime.ts";
import { namedSchemaOf, versionIn } from "./reads.ts";

export interface Candidate extends CheckedSchema {
  handle: string;
  url: string;
  isRetailer: boolean;
}

/** What making this schema live would do. */
export async function reviewOf(runtime: Runtime, candidate: Candidate): Promise<SubgraphReview> {
  const { handle, url, schema, notes, isRetailer } = candidate;
  const live = await versionIn(runtime, "LIVE", handle);
  const outside = OutsideSchema.of(schema);
  const changes = changesBetween(live ? OutsideSchema.of(live.schema) : undefined, outside);
  if (live && live.url !== url)
    changes.push({ description: `The server moved from ${live.url} to ${url}.`, breaking: false });
  const fields = [...outside.fields.values()].map(({ typeName, coordinate, signature, valueType, ruleText }) => ({
    coordinate,
    signature,
    type: valueType,
    rule: ruleText ?? null,
    source: sourceOf(typeName, isRetailer),
  }));
  return { schema, notes, changes, fields };
}

function sourceOf(typeName: string, isRetailer: boolean): SubgraphFieldSource {
  if (!isExtended(typeName)) return "PARENT";
  return typeName === "Product" && !isRetailer ? "COPY" : "LIVE";
}

export async function problemOf(runtime: Runtime, { handle, copyProblem }: Subgraph): Promise<string | null> {
  const live = await versionIn(runtime, "LIVE", handle);
  const [clash] = live ? nameClashes(namedSchemaOf(live), []) : [];
  return clash
    ? `The subgraph is not served: since an upgrade, ${clash} Publish a schema without that name.`
    : copyProblem;
}

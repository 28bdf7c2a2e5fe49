import { z } from "zod";
import { OwnProducts, type OwnProductsQuery } from "../../../generated/operations/subgraphs.ts";
import { type BrandServer, Prisma } from "../../../generated/prisma/manufacturer/client.ts";
import { holds } from "../../../platform/access/caller.ts";
import { optionalText } from "../../../platform/input/parse.ts";
import { after, MINUTE, SECOND } from "../../../platform/runtime/clock.ts";
import { ask } from "../../../platform/transport/ask.ts";
import { grantHolder } from "../../../platform/transport/grant-holder.ts";
import { CallFailed, parseAnswer } from "../../../platform/transport/outbound.ts";
import { specs } from "../content/content.ts";
import type { Runtime } from "../runtime.ts";

// A brand's own server is asked about all its products, on a schedule, and never because someone is looking at one.
// Even single keys, asked live, would show by their timing which products one shopper has open.

const LEASE = 10 * MINUTE;
const CONTENT =
  "query($keys: [_Any!]!) { _entities(representations: $keys) { ... on Product { description specs { name value } } } }";

const answer = z.object({
  errors: z.undefined().optional(),
  data: z.object({
    _entities: z.array(z.object({ description: optionalText(5000), specs: specs.nullable() }).nullable()),
  }),
});

type Copy = Prisma.ProductContentCreateManyInput[];

export function claimServers({ db, clock }: Runtime): Promise<BrandServer[]> {
  const now = clock();
  return db.brandServer.updateManyAndReturn({ where: { dueAt: { lte: now } }, data: { dueAt: after(now, LEASE) } });
}

/** Replaces the brand's copy. A server that is slow, dead or talks nonsense leaves it empty, until it answers again. */
export async function refreshCopy(runtime: Runtime, server: BrandServer, signal: AbortSignal): Promise<void> {
  const { db, clock, settings } = runtime;
  const { organizationId, url } = server;
  const again = (): Date => after(clock(), settings.brandRefreshSeconds * SECOND);
  let copy: Copy = [];
  let problem: string | null = null;
  try {
    copy = await fetchCopy(runtime, server, signal);
  } catch (error) {
    if (!(error instanceof CallFailed)) {
      // The trouble is on this side, so the copy stands.
      await db.brandServer.updateMany({ where: { organizationId }, data: { dueAt: again() } });
      if (signal.aborted) return;
      throw error;
    }
    problem = error.message;
  }

  await db.$transaction(async (tx) => {
    const { count } = await tx.brandServer.updateMany({
      where: { organizationId, url },
      data: { problem, refreshedAt: clock(), dueAt: again() },
    });
    if (count === 0) return;
    await tx.$executeRaw`
      DELETE FROM "ProductContent" WHERE "copiedFrom" = ${organizationId} OR gtin = ANY(${copy.map((content) => content.gtin)}::text[])`;
    await tx.productContent.createMany({ data: copy });
  });
}

async function fetchCopy(
  { peers, outbound }: Runtime,
  { organizationId, url, grantId }: BrandServer,
  signal: AbortSignal,
): Promise<Copy> {
  const caller = await grantHolder(peers.identity, grantId);
  if (!caller || !holds(caller, "CONTENT_MANAGE"))
    throw new CallFailed("The contract does not allow product content now");

  const copy: Copy = [];
  for (let after: string | null | undefined = null; after !== undefined; ) {
    signal.throwIfAborted();
    const { nodes, pageInfo }: OwnProductsQuery["myProducts"] = (await ask(peers.store, OwnProducts, { after }, caller))
      .myProducts;
    const keys = nodes.map(({ gtin }) => ({ __typename: "Product", gtin }));
    const entities = contentIn(
      await outbound.post(url, JSON.stringify({ query: CONTENT, variables: { keys } })),
      keys.length,
    );
    // An answer counts by its place, so a server cannot speak for a product that it was not asked about.
    for (const [index, { gtin }] of keys.entries()) {
      const { description, specs: lines } = entities[index] ?? {};
      copy.push({ gtin, description, specs: lines ?? Prisma.JsonNull, copiedFrom: organizationId });
    }
    after = pageInfo.hasNextPage ? pageInfo.endCursor : undefined;
  }
  return copy;
}

function contentIn(body: string, count: number): z.infer<typeof answer>["data"]["_entities"] {
  const whole = answer.refine(({ data }) => data._entities.length === count);
  return parseAnswer(whole, body, "the content of the products asked for").data._entities;
}

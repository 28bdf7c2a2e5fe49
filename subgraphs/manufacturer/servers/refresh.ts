import { z } from "zod";
import { type BrandServer, Prisma } from "../../../generated/prisma/manufacturer/client.ts";
import { hasRight } from "../../../platform/access/caller.ts";
import { after, MINUTE, SECOND } from "../../../platform/runtime/clock.ts";
import { grantHolder } from "../../../platform/transport/grant-holder.ts";
import { CallFailed, parseAnswer } from "../../../platform/transport/outbound.ts";
import { ownProducts } from "../../own-products.ts";
import { specs } from "../content/content.ts";
import type { Runtime } from "../runtime.ts";

// Copies product content from a brand's own server. The server is asked about all of the brand's products on a
// schedule, never because a shopper is looking at one. The timing of live requests would reveal which products a
// shopper has open.

const LEASE = 10 * MINUTE;
const CONTENT_QUERY =
  "query($keys: [_Any!]!) { _entities(representations: $keys) { ... on Product { description specs { name value } } } }";

/** Null leaves the hosted description in place. Blank text is kept as empty text, which hides it. */
const description = z.string().trim().max(5000).nullish();

const answer = z.object({
  errors: z.undefined().optional(),
  data: z.object({
    _entities: z.array(z.object({ description, specs: specs.nullable() }).nullable()),
  }),
});

type Copy = Prisma.CopiedContentCreateManyInput[];

/** Claims the servers that are due for a refresh. Moving `dueAt` forward keeps other replicas from claiming them. */
export function claimServers({ db, clock }: Runtime): Promise<BrandServer[]> {
  const now = clock();
  return db.brandServer.updateManyAndReturn({ where: { dueAt: { lte: now } }, data: { dueAt: after(now, LEASE) } });
}

/**
 * Replaces the copy of a brand's content. If the brand's server is slow, is down or sends an invalid response, the copy
 * is emptied, so the hosted content shows until the server responds properly again.
 */
export async function refreshCopy(runtime: Runtime, server: BrandServer, signal: AbortSignal): Promise<void> {
  const { db, clock, settings } = runtime;
  const { organizationId, url } = server;
  const nextDueAt = (): Date => after(clock(), settings.brandRefreshSeconds * SECOND);
  let copy: Copy = [];
  let problem: string | null = null;
  try {
    copy = await fetchCopy(runtime, server, signal);
  } catch (error) {
    if (!(error instanceof CallFailed)) {
      // The failure is on our side, so the existing copy is kept.
      await db.brandServer.updateMany({ where: { organizationId }, data: { dueAt: nextDueAt() } });
      if (signal.aborted) return;
      throw error;
    }
    problem = error.message;
  }

  await db.$transaction(async (tx) => {
    const { count } = await tx.brandServer.updateMany({
      where: { organizationId, url },
      data: { problem, refreshedAt: clock(), dueAt: nextDueAt() },
    });
    // The brand has removed its server, or changed the URL, during the fetch.
    if (count === 0) return;
    await tx.$executeRaw`
      DELETE FROM "CopiedContent"
      WHERE "organizationId" = ${organizationId} OR gtin = ANY(${copy.map((content) => content.gtin)}::text[])`;
    // A product that has just changed owner can be in two copies at once. The next refresh settles that.
    await tx.copiedContent.createMany({ data: copy, skipDuplicates: true });
  });
}

async function fetchCopy(
  { peers, outbound }: Runtime,
  { organizationId, url, grantId }: BrandServer,
  signal: AbortSignal,
): Promise<Copy> {
  const caller = await grantHolder(peers.identity, grantId);
  if (!caller || !hasRight(caller, "CONTENT_MANAGE"))
    throw new CallFailed("The contract does not allow product content now");

  const copy: Copy = [];
  for await (const gtins of ownProducts(peers.store, caller)) {
    signal.throwIfAborted();
    const keys = gtins.map((gtin) => ({ __typename: "Product", gtin }));
    const body = await outbound.post(url, JSON.stringify({ query: CONTENT_QUERY, variables: { keys } }));
    const entities = parseContent(body, keys.length);
    // Results are matched to products by position, so a server cannot set content for a product it was not asked about.
    for (const [index, { gtin }] of keys.entries()) {
      const entity = entities[index];
      copy.push({ gtin, organizationId, description: entity?.description, specs: entity?.specs ?? Prisma.DbNull });
    }
  }
  return copy;
}

function parseContent(body: string, count: number): z.infer<typeof answer>["data"]["_entities"] {
  const complete = answer.refine(({ data }) => data._entities.length === count);
  return parseAnswer(complete, body, "the content of the products asked for").data._entities;
}

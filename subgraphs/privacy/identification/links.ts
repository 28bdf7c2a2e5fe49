// A link says that a shopper and a supplier's record are the same person.
import { claimHashOf } from "../../../domain/matching/public-person.ts";
import type { IdentityLink, LinkState, Prisma } from "../../../generated/prisma/privacy/client.ts";
import { type Caller, hasRight } from "../../../platform/access/caller.ts";
import { type Connection, type PageArguments, paginate } from "../../../platform/database/pagination.ts";
import { type Rate, spendRateLimit } from "../../../platform/database/rate-limit.ts";
import { Refusal, requireFound } from "../../../platform/errors/refusal.ts";
import { consentsToMatching, requeueMatching } from "../profile/consent/matching.ts";
import type { Runtime } from "../runtime.ts";
import { type CopiedPerson, type CopiedRegistration, openRecord } from "./records.ts";

const CLAIM_RATE: Rate = { what: "codes", count: 10, minutes: 60 };

/** A Prisma filter for the states in which a link takes effect. */
export const LINKED: { in: LinkState[] } = { in: ["MATCHED", "CONFIRMED", "CLAIMED"] };

const OLDEST_FIRST: Prisma.IdentityLinkOrderByWithRelationInput[] = [{ foundAt: "asc" }, { id: "asc" }];

export function listLinks({ db }: Runtime, state: LinkState, args: PageArguments): Promise<Connection<IdentityLink>> {
  return paginate(args, "id", (page) => db.identityLink.findMany({ ...page, where: { state }, orderBy: OLDEST_FIRST }));
}

/** The links that a shopper may see. Those that were rejected, or still wait for review, are left out. */
export function linksOfShopper({ db }: Runtime, shopperId: string): Promise<IdentityLink[]> {
  return db.identityLink.findMany({ where: { shopperId, state: LINKED }, orderBy: OLDEST_FIRST });
}

/** The record that a link points to. Null if the supplier has removed the record, or the link was rejected. */
export async function recordOf(
  runtime: Runtime,
  { systemId, recordId: id, state }: IdentityLink,
): Promise<CopiedPerson | null> {
  const record =
    state === "REJECTED"
      ? null
      : await runtime.db.publicRecord.findUnique({ where: { systemId_id: { systemId, id } } });
  return record && openRecord(runtime, record);
}

/** The registered products in all of a shopper's linked records, latest first. */
export async function registrationsOf(runtime: Runtime, shopperId: string): Promise<CopiedRegistration[]> {
  const links = await runtime.db.identityLink.findMany({ where: { shopperId, state: LINKED } });
  const records = await Promise.all(links.map((link) => recordOf(runtime, link)));
  const all = records.flatMap((record) => record?.registrations ?? []);
  // Removes duplicates, because a supplier may have two records of one person.
  return [...new Map(all.map((each) => [each.gtin + each.registeredOn, each])).values()].sort((a, b) =>
    b.registeredOn.localeCompare(a.registeredOn),
  );
}

/**
 * Links a shopper by a claim code, which the supplier gave to its customer. The code is checked against the retailer's
 * copy, so the supplier learns nothing.
 */
export async function claimRecord({ db, vault, clock }: Runtime, shopperId: string, code: string): Promise<void> {
  const now = clock();
  const claimHash = claimHashOf(code);
  await spendRateLimit(db, CLAIM_RATE, shopperId, now);
  await db.$transaction(async (tx) => {
    if (!(await consentsToMatching(tx, vault, shopperId)))
      throw new Refusal("STATE_CONFLICT", "First agree to being recognised by your registered products.");
    const [record, duplicate] = await tx.$queryRaw<{ systemId: string; recordId: string }[]>`
      -- A second row means that two records have this code, and then neither can be claimed.
      SELECT "systemId", id AS "recordId" FROM "PublicRecord" WHERE "claimHash" = ${claimHash} LIMIT 2 FOR UPDATE`;
    if (
      !record ||
      duplicate ||
      (await tx.identityLink.count({ where: { claimHash, shopperId: { not: shopperId } } })) > 0
    ) {
      throw new Refusal(
        "CREDENTIALS_INVALID",
        "This code is wrong, has been used, or has not reached the store yet.",
        "code",
      );
    }
    const where = { shopperId_systemId_recordId: { shopperId, ...record } };
    if ((await tx.identityLink.findUnique({ where }))?.state === "REJECTED")
      throw new Refusal("STATE_CONFLICT", "This link was rejected, and stays so.", "code");
    const claim = {
      state: "CLAIMED",
      claimHash,
      probability: null,
      evidence: [],
    } satisfies Prisma.IdentityLinkUpdateInput;
    await tx.identityLink.upsert({ where, create: { shopperId, ...record, ...claim, foundAt: now }, update: claim });
    await requeueMatching(tx, vault, shopperId, now);
  });
}

/** Returns the id of the link's shopper. */
export function confirmLink(runtime: Runtime, id: string): Promise<string> {
  return changeLink(runtime, { id, state: { in: ["REVIEW", "CONFIRMED"] } }, { state: "CONFIRMED" });
}

/**
 * Returns the id of the link's shopper. A shopper can reject only a link that they can see. A rejected link keeps the
 * ids of the shopper and the record, but no evidence.
 */
export function rejectLink(runtime: Runtime, caller: Caller, id: string): Promise<string> {
  const allowedLinks = hasRight(caller, "SHOPPERS_MANAGE") ? {} : { shopperId: caller.id, state: LINKED };
  return changeLink(
    runtime,
    { id, ...allowedLinks },
    { state: "REJECTED", probability: null, evidence: [], claimHash: null },
  );
}

function changeLink(
  { db, vault, clock }: Runtime,
  where: Prisma.IdentityLinkWhereInput,
  data: Prisma.IdentityLinkUpdateManyMutationInput,
): Promise<string> {
  return db.$transaction(async (tx) => {
    const { shopperId } = requireFound(await tx.identityLink.findFirst({ where }), "link", "linkId");
    await requeueMatching(tx, vault, shopperId, clock());
    requireFound((await tx.identityLink.updateManyAndReturn({ where, data }))[0], "link", "linkId");
    return shopperId;
  });
}

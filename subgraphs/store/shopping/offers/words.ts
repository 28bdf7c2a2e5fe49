// An offer's "words" are its title and its reason. A publisher that may read profiles can write a shopper's name into
// the words of a direct offer, so erasing the shopper has to clear them.
//
// If the publisher saw the words of several offers vanish together, it would learn that those offers were one person's.
// So the publisher loses the words of every such offer when the offer's pseudonym expires, erased or not. If the
// shopper is erased before then, the publisher is shown an encrypted copy (`sealedWords`) until that time.
import { z } from "zod";
import type { Offer } from "../../../../generated/prisma/store/client.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { ANONYMISED_WORDS } from "../../promotions/offer-terms/stored-terms.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { viewerRoleOf } from "./visibility.ts";

const storedWords = z.object({ title: z.string(), reason: z.string().nullable() });

type Words = z.infer<typeof storedWords>;

/**
 * This looks at the contract, not at the caller's own grant, because a holder that reads profiles can pass what it
 * learns to a holder that publishes.
 */
export function mayReadProfiles({ hops: [contract] }: Caller): boolean {
  return contract?.rights.includes("PROFILES_READ") ?? false;
}

export function wordsShownTo({ offerWords, clock }: Runtime, offer: Offer, caller: Caller): Words {
  if (!offer.wordsShownUntil || viewerRoleOf(offer, caller) !== "publisher") return offer;
  if (offer.wordsShownUntil <= clock()) return ANONYMISED_WORDS;
  const copy = offer.sealedWords && offerWords.open(offer.sealedWords, offer.id);
  return copy ? storedWords.parse(JSON.parse(copy)) : offer;
}

/** The reply to a publication repeats the words of the request, even if the stored words have been cleared since. */
export function withWords(offer: Offer, { title, reason }: Words): Offer {
  return { ...offer, title, reason, wordsShownUntil: null };
}

/**
 * Clears the words of a new direct offer to a shopper who has been erased since the scan. A partner that cannot read
 * profiles cannot have named the shopper, so its words stay.
 */
export function withoutWords(runtime: Runtime, offer: Offer, publisher: Caller): Offer {
  if (!offer.wordsShownUntil && publisher.kind === "PARTNER") return offer;
  return {
    ...offer,
    ...ANONYMISED_WORDS,
    terms: { ...z.record(z.string(), z.json()).parse(offer.terms), exclusiveGroup: null },
    sealedWords: offer.wordsShownUntil && sealedCopy(runtime, offer),
  };
}

/**
 * Stores the publishers' encrypted copies, and hashes their idempotency keys. Call it during an erasure, before the
 * words are cleared.
 */
export async function keepPublishersCopies(runtime: Runtime, tx: Transaction, shopperId: string): Promise<void> {
  const now = runtime.clock();
  const offers = await tx.offer.findMany({ where: { shopperId, campaignId: null } });
  for (const offer of offers) {
    if (offer.wordsShownUntil && offer.wordsShownUntil > now)
      await tx.offer.update({ where: { id: offer.id }, data: { sealedWords: sealedCopy(runtime, offer) } });
  }
  await hashKeysOf(tx, offers);
}

export async function dropExpiredSealedWords({ db, clock }: Runtime): Promise<void> {
  const where = { sealedWords: { not: null }, wordsShownUntil: { lte: clock() } };
  if (!(await db.offer.findFirst({ where, select: { id: true } }))) return;
  await db.$transaction(async (tx) =>
    hashKeysOf(tx, await tx.offer.updateManyAndReturn({ where, data: { sealedWords: null }, select: { id: true } })),
  );
}

function sealedCopy({ offerWords }: Runtime, { id, title, reason }: Offer): string {
  return offerWords.seal(JSON.stringify({ title, reason }), id);
}

/**
 * Replaces the offers' idempotency keys with hashes, because a key is free text that could also name the shopper. A
 * repeated request must still find its key, so intents/reads.ts also looks for the hash.
 */
async function hashKeysOf(tx: Transaction, offers: readonly Pick<Offer, "id">[]): Promise<void> {
  await tx.$executeRaw`
    WITH plain AS (
      DELETE FROM "IdempotencyKey"
      WHERE "resultId" = ANY(${offers.map(({ id }) => id)}::text[]) AND NOT starts_with(scope, 'hashed/')
      RETURNING *
    )
    INSERT INTO "IdempotencyKey" (scope, key, fingerprint, "resultId")
    SELECT 'hashed/' || scope, encode(sha256(convert_to(key, 'UTF8')), 'hex'), fingerprint, "resultId"
    FROM plain ON CONFLICT DO NOTHING`;
}

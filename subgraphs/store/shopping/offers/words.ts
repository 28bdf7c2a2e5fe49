// A publisher that may read profiles can write a shopper's name into a direct offer, so an erasure has to clear its words. If
// the publisher saw that, it would learn which offers were one person's. So it loses the words of all such offers alike, when
// their pseudonyms expire, and until then an erasure leaves it a sealed copy.
import { z } from "zod";
import type { Offer } from "../../../../generated/prisma/store/client.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { WORDLESS } from "../../promotions/offer-terms/stored-terms.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { standpointOn } from "./visibility.ts";

const storedWords = z.object({ title: z.string(), reason: z.string().nullable() });

type Words = z.infer<typeof storedWords>;

/** The contract decides, since a holder that reads profiles can tell one that publishes. */
export function mayKnowShoppers({ hops: [contract] }: Caller): boolean {
  return contract?.rights.includes("PROFILES_READ") ?? false;
}

export function wordsFor({ offerWords, clock }: Runtime, offer: Offer, caller: Caller): Words {
  if (!offer.wordsShownUntil || standpointOn(offer, caller) !== "publisher") return offer;
  if (offer.wordsShownUntil <= clock()) return WORDLESS;
  const copy = offer.sealedWords && offerWords.open(offer.sealedWords, offer.id);
  return copy ? storedWords.parse(JSON.parse(copy)) : offer;
}

/** The reply to a publication repeats the words of its request, whatever is stored by now. */
export function withWords(offer: Offer, { title, reason }: Words): Offer {
  return { ...offer, title, reason, wordsShownUntil: null };
}

/** A new direct offer to a shopper who has been erased since the scan. */
export function withoutWords(runtime: Runtime, offer: Offer, publisher: Caller): Offer {
  if (!offer.wordsShownUntil && publisher.kind === "PARTNER") return offer;
  return {
    ...offer,
    ...WORDLESS,
    terms: { ...z.record(z.string(), z.json()).parse(offer.terms), exclusiveGroup: null },
    sealedWords: offer.wordsShownUntil && sealedCopy(runtime, offer),
  };
}

/** Belongs in an erasure, before the words are cleared. */
export async function keepPublishersCopies(runtime: Runtime, tx: Transaction, shopperId: string): Promise<void> {
  const now = runtime.clock();
  const offers = await tx.offer.findMany({ where: { shopperId, campaignId: null } });
  for (const offer of offers) {
    if (offer.wordsShownUntil && offer.wordsShownUntil > now)
      await tx.offer.update({ where: { id: offer.id }, data: { sealedWords: sealedCopy(runtime, offer) } });
  }
  await hashKeysOf(tx, offers);
}

export async function dropExpiredCopies({ db, clock }: Runtime): Promise<void> {
  const where = { sealedWords: { not: null }, wordsShownUntil: { lte: clock() } };
  if (!(await db.offer.findFirst({ where, select: { id: true } }))) return;
  await db.$transaction(async (tx) =>
    hashKeysOf(tx, await tx.offer.updateManyAndReturn({ where, data: { sealedWords: null }, select: { id: true } })),
  );
}

function sealedCopy({ offerWords }: Runtime, { id, title, reason }: Offer): string {
  return offerWords.seal(JSON.stringify({ title, reason }), id);
}

/** An idempotency key is the publisher's free text too. A repeat must still find it, so intents/reads.ts also tries the hash. */
async function hashKeysOf(tx: Transaction, offers: readonly Pick<Offer, "id">[]): Promise<void> {
  await tx.$executeRaw`
    WITH plain AS (
      DELETE FROM "IdempotencyKey" WHERE "resultId" = ANY(${offers.map(({ id }) => id)}::text[]) AND NOT starts_with(scope, 'hashed/') RETURNING *
    )
    INSERT INTO "IdempotencyKey" (scope, key, fingerprint, "resultId")
    SELECT 'hashed/' || scope, encode(sha256(convert_to(key, 'UTF8')), 'hex'), fingerprint, "resultId" FROM plain ON CONFLICT DO NOTHING`;
}

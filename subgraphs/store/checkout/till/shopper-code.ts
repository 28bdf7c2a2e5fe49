// The short-lived code in a shopper's app, which identifies them at a till.

import type { ShopperCode } from "../../../../generated/prisma/store/client.ts";
import { randomCode } from "../../../../platform/crypto/codes.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { after, MINUTE } from "../../../../platform/runtime/clock.ts";
import type { Runtime, Transaction } from "../../runtime.ts";

/** Short enough that a photo of the code is soon useless, and long enough to wait in a queue. */
const LIFETIME = 30 * MINUTE;

/** Offer codes never contain a U, so a till can tell the two kinds of code apart. */
const PREFIX = "U";

/** Returns the same code for the first third of its lifetime, and then creates a new one. */
export async function currentShopperCode({ db, clock }: Runtime, shopperId: string): Promise<ShopperCode> {
  const now = clock();
  const fresh = await db.shopperCode.findFirst({
    where: { shopperId, expiresAt: { gt: after(now, (2 * LIFETIME) / 3) } },
  });
  if (fresh) return fresh;
  await db.shopper.createMany({ data: { id: shopperId }, skipDuplicates: true });
  return db.shopperCode.create({ data: { code: PREFIX + randomCode(19), shopperId, expiresAt: after(now, LIFETIME) } });
}

export async function shopperIdOfCode(db: Transaction, code: string, at: Date): Promise<string | undefined> {
  return (await db.shopperCode.findFirst({ where: { code, expiresAt: { gt: at } } }))?.shopperId;
}

export async function requireShopperIdOfCode(db: Transaction, code: string, at: Date): Promise<string> {
  const shopperId = await shopperIdOfCode(db, code, at);
  if (shopperId) return shopperId;
  throw new Refusal(
    "NOT_FOUND",
    "This shopper's code is unknown or has run out. Their app shows a new one.",
    "shopperCode",
  );
}

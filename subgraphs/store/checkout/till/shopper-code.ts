import type { ShopperCode } from "../../../../generated/prisma/store/client.ts";
import { randomCode } from "../../../../platform/crypto/codes.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { after, MINUTE } from "../../../../platform/runtime/clock.ts";
import type { Runtime, Transaction } from "../../runtime.ts";

/** Short enough that a picture of it is soon worthless, and long enough for a queue. */
const LIFETIME = 30 * MINUTE;

/** No offer's code has a U, so a till can tell the two apart. */
const PREFIX = "U";

/** The same code until a third of its life is over. */
export async function currentShopperCode({ db, clock }: Runtime, shopperId: string): Promise<ShopperCode> {
  const now = clock();
  const fresh = await db.shopperCode.findFirst({
    where: { shopperId, expiresAt: { gt: after(now, (2 * LIFETIME) / 3) } },
  });
  if (fresh) return fresh;
  await db.shopper.createMany({ data: { id: shopperId }, skipDuplicates: true });
  return db.shopperCode.create({ data: { code: PREFIX + randomCode(19), shopperId, expiresAt: after(now, LIFETIME) } });
}

export async function shopperBehind(db: Transaction, code: string, at: Date): Promise<string | undefined> {
  return (await db.shopperCode.findFirst({ where: { code, expiresAt: { gt: at } } }))?.shopperId;
}

export async function requireShopperBehind(db: Transaction, code: string, at: Date): Promise<string> {
  const shopperId = await shopperBehind(db, code, at);
  if (shopperId) return shopperId;
  throw new Refusal(
    "NOT_FOUND",
    "This shopper's code is unknown or has run out. Their app shows a new one.",
    "shopperCode",
  );
}

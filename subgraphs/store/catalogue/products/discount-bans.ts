import { z } from "zod";
import { anyOf, selection, withGtins } from "../../../../domain/campaigns/selection.ts";
import type { DiscountBan, DiscountBanKind } from "../../../../generated/prisma/store/client.ts";
import type { DiscountBanInput } from "../../../../generated/schema/store.ts";
import { type Connection, type PageArguments, paginate } from "../../../../platform/database/pagination.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { parseInput, text } from "../../../../platform/input/parse.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { requireNames } from "./names.ts";

type Named = DiscountBan & { id: string; name: string };

const banInput = z.object({ ...selection.shape, skus: anyOf(text(100)) });

async function bansIn(db: Transaction, input: DiscountBanInput): Promise<DiscountBan[]> {
  const { skus, ...given } = parseInput(banInput, input);
  const { products, categories } = withGtins(given);
  await requireNames(db, "category", categories, (index) => ["categories", index]);
  await requireNames(db, "product", products, (index) => ["products", index]);
  const of = (kind: DiscountBanKind, keys: string[]): DiscountBan[] => keys.map((key) => ({ kind, key }));
  const bans = [...of("CATEGORY", categories), ...of("PRODUCT", products), ...of("SKU", skus)];
  if (bans.length === 0) throw new Refusal("INVALID_INPUT", "Name a category, a product or a SKU.");
  return bans;
}

export async function addDiscountBans({ db }: Runtime, input: DiscountBanInput): Promise<void> {
  const data = await bansIn(db, input);
  // Only here, as a product's SKU can change while its ban stays.
  const skus = data.flatMap(({ kind, key }) => (kind === "SKU" ? [key] : []));
  await requireNames(db, "SKU", skus, (index) => ["skus", index]);
  await db.discountBan.createMany({ data, skipDuplicates: true });
}

export async function removeDiscountBans({ db }: Runtime, input: DiscountBanInput): Promise<void> {
  await db.discountBan.deleteMany({ where: { OR: await bansIn(db, input) } });
}

export function listDiscountBans({ db }: Runtime, args: PageArguments): Promise<Connection<Named>> {
  return paginate(
    args,
    "id",
    ({ take, cursor }) => db.$queryRaw<Named[]>`
      SELECT id, kind::text, key, coalesce(CASE kind
        WHEN 'CATEGORY' THEN (SELECT name FROM "Category" WHERE handle = key)
        WHEN 'PRODUCT' THEN (SELECT name FROM "Product" WHERE gtin = key)
        ELSE coalesce((SELECT min(name) FROM "Product" WHERE sku = key), (SELECT name FROM "Article" WHERE sku = key)) END, key) AS name
      FROM (SELECT *, kind || ' ' || key AS id FROM "DiscountBan") AS ban WHERE id > ${cursor?.id ?? ""} ORDER BY id LIMIT ${take}`,
  );
}

// A discount ban marks a category, a product or a SKU as never discounted.
import { z } from "zod";
import { optionalList, selection, withGtins } from "../../../../domain/campaigns/selection.ts";
import type { DiscountBan, DiscountBanKind } from "../../../../generated/prisma/store/client.ts";
import type { DiscountBanInput } from "../../../../generated/schema/store.ts";
import { type Connection, type PageArguments, paginate } from "../../../../platform/database/pagination.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { parseInput, text } from "../../../../platform/input/parse.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { requireExistingNames } from "./names.ts";

type NamedBan = DiscountBan & { id: string; name: string };

const banInput = z.object({ ...selection.shape, skus: optionalList(text(100)) } satisfies Record<
  keyof DiscountBanInput,
  z.ZodType
>);

async function parseBans(db: Transaction, input: DiscountBanInput): Promise<DiscountBan[]> {
  const { skus, ...selected } = parseInput(banInput, input);
  const { products, categories } = withGtins(selected);
  await requireExistingNames(db, "category", categories, (index) => ["categories", index]);
  await requireExistingNames(db, "product", products, (index) => ["products", index]);
  const bansOf = (kind: DiscountBanKind, keys: string[]): DiscountBan[] => keys.map((key) => ({ kind, key }));
  const bans = [...bansOf("CATEGORY", categories), ...bansOf("PRODUCT", products), ...bansOf("SKU", skus)];
  if (bans.length === 0) throw new Refusal("INVALID_INPUT", "Name a category, a product or a SKU.");
  return bans;
}

export async function addDiscountBans({ db }: Runtime, input: DiscountBanInput): Promise<void> {
  const data = await parseBans(db, input);
  // SKUs are checked only when a ban is added. A product's SKU can change, and the old ban must stay removable.
  const skus = data.flatMap(({ kind, key }) => (kind === "SKU" ? [key] : []));
  await requireExistingNames(db, "SKU", skus, (index) => ["skus", index]);
  await db.discountBan.createMany({ data, skipDuplicates: true });
}

export async function removeDiscountBans({ db }: Runtime, input: DiscountBanInput): Promise<void> {
  await db.discountBan.deleteMany({ where: { OR: await parseBans(db, input) } });
}

export function listDiscountBans({ db }: Runtime, args: PageArguments): Promise<Connection<NamedBan>> {
  return paginate(
    args,
    "id",
    ({ take, cursor }) => db.$queryRaw<NamedBan[]>`
      SELECT id, kind::text, key,
        -- The name of what is banned, or the key itself if the catalogue no longer has it.
        coalesce(CASE kind
          WHEN 'CATEGORY' THEN (SELECT name FROM "Category" WHERE handle = key)
          WHEN 'PRODUCT' THEN (SELECT name FROM "Product" WHERE gtin = key)
          ELSE coalesce((SELECT min(name) FROM "Product" WHERE sku = key), (SELECT name FROM "Article" WHERE sku = key))
        END, key) AS name
      FROM (SELECT *, kind || ' ' || key AS id FROM "DiscountBan") AS ban
      WHERE id > ${cursor?.id ?? ""} ORDER BY id LIMIT ${take}`,
  );
}

import { z } from "zod";
import { ProductOwner } from "../../../generated/operations/subgraphs.ts";
import type { ProductContentSetInput } from "../../../generated/schema/manufacturer.ts";
import { type Caller, reachesProduct } from "../../../platform/access/caller.ts";
import { parseGtin } from "../../../platform/barcodes/gtin.ts";
import { Denial } from "../../../platform/errors/denial.ts";
import { found, Refusal } from "../../../platform/errors/refusal.ts";
import { list, optionalText, parseInput, text } from "../../../platform/input/parse.ts";
import { ask } from "../../../platform/transport/ask.ts";
import type { Runtime } from "../runtime.ts";

export const specs = list(z.object({ name: text(80), value: text(300) }), 100);

const contentInput = z.object({ description: optionalText(5000), specs });

/** Returns the product's GTIN. */
export async function setContent(
  { db, peers }: Runtime,
  caller: Caller,
  input: ProductContentSetInput,
): Promise<string> {
  const content = parseInput(contentInput, input);
  const gtin = parseGtin(input.barcode, "barcode");

  const { product } = await ask(peers.store, ProductOwner, { barcode: gtin }, caller);
  const { brand, category } = found(product, "product", "barcode");
  const facts = {
    ownerId: brand?.organization?.id ?? null,
    brandHandle: brand?.handle ?? null,
    categoryHandle: category?.handle ?? null,
  };
  if (!reachesProduct(caller, facts)) throw new Denial("FORBIDDEN", "This product is not one of yours.");

  if (await db.brandServer.findUnique({ where: { organizationId: caller.organizationId ?? "" } })) {
    throw new Refusal("STATE_CONFLICT", "Your content is copied from your own server. Change it there.");
  }
  await db.productContent.upsert({
    where: { gtin },
    create: { gtin, ...content },
    update: { ...content, copiedFrom: null },
  });
  return gtin;
}

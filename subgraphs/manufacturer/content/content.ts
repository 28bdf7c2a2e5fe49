import { z } from "zod";
import { parseGtin } from "../../../domain/barcodes/gtin.ts";
import type { ProductContentSetInput } from "../../../generated/schema/manufacturer.ts";
import type { Caller } from "../../../platform/access/caller.ts";
import { Refusal } from "../../../platform/errors/refusal.ts";
import { list, optionalText, parseInput, text } from "../../../platform/input/parse.ts";
import type { Runtime } from "../runtime.ts";

export const specs = list(z.object({ name: text(80), value: text(300) }), 100);

const contentInput = z.object({ description: optionalText(5000), specs } satisfies Record<
  Exclude<keyof ProductContentSetInput, "barcode" | "fallback">,
  z.ZodType
>);

/**
 * Saves a product's hosted content, and returns its GTIN. The field's scope has checked that the product is the
 * caller's.
 */
export async function setContent({ db }: Runtime, caller: Caller, input: ProductContentSetInput): Promise<string> {
  const content = parseInput(contentInput, input);
  const gtin = parseGtin(input.barcode, "barcode");

  const server = await db.brandServer.findUnique({ where: { organizationId: caller.organizationId ?? "" } });
  if (server && !input.fallback) {
    throw new Refusal(
      "STATE_CONFLICT",
      "Your content is copied from your own server. Change it there. To change what shows when your server gives nothing, set `fallback`.",
    );
  }
  await db.$transaction([
    db.productContent.upsert({
      where: { gtin },
      create: { gtin, ...content },
      update: { ...content, copiedFrom: null },
    }),
    // A copy from a server that was removed, or from the product's earlier owner, would hide the change.
    db.copiedContent.deleteMany({
      where: { gtin, organizationId: server ? { not: server.organizationId } : undefined },
    }),
  ]);
  return gtin;
}

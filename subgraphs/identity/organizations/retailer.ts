import { z } from "zod";
import type { Organization } from "../../../generated/prisma/identity/client.ts";
import type { ChainUpdateInput } from "../../../generated/schema/identity.ts";
import { RETAILER } from "../../../platform/access/caller.ts";
import { refuseDuplicate } from "../../../platform/database/unique.ts";
import { optionalChange, parseInput, text } from "../../../platform/input/parse.ts";
import type { Runtime } from "../runtime.ts";

export const DEFAULT_COLOR = "#1f6b52";

const MAX_LOGO_BYTES = 200 * 1024;

const changes = z.object({
  name: optionalChange(text(120)),
  color: optionalChange(
    z
      .string()
      .trim()
      .toLowerCase()
      .regex(/^#[0-9a-f]{6}$/, "must be a colour like #1f6b52"),
  ),
  logo: z
    .string()
    // Base64 makes the image a third longer, and the `data:` prefix adds up to 32 characters.
    .max(Math.ceil((MAX_LOGO_BYTES * 4) / 3) + 32, "must be at most 200 KB")
    .regex(/^data:image\/(png|jpeg|webp|svg\+xml);base64,[A-Za-z0-9+/]+=*$/, "must be a PNG, JPEG, WebP or SVG image")
    .nullish(),
} satisfies Record<keyof ChainUpdateInput, z.ZodType>);

export async function updateRetailer({ db }: Runtime, input: ChainUpdateInput): Promise<Organization> {
  return db.organization
    .update({ where: { id: RETAILER }, data: parseInput(changes, input) })
    .catch(refuseDuplicate("A partner has this name.", "name"));
}

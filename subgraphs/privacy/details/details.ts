import { z } from "zod";
import type { Details } from "../../../generated/prisma/privacy/client.ts";
import type { DetailsUpdateInput } from "../../../generated/schema/privacy.ts";
import { emailAddress, parseInput, text } from "../../../platform/input/parse.ts";
import type { Runtime } from "../runtime.ts";

/** Left out, a detail stays. Null or blank, it goes. */
function detail(value: z.ZodType<string>): z.ZodType<string | null | undefined> {
  return z
    .preprocess((given) => (typeof given === "string" && given.trim() === "" ? null : given), value.nullish())
    .optional();
}

const changes = z.object({
  firstName: detail(text(100)),
  lastName: detail(text(100)),
  email: detail(emailAddress),
  phone: detail(text(40).regex(/^\+?[\s()./-]*(\d[\s()./-]*){5,}$/, "must be a phone number")),
  postcode: detail(text(20)),
});

export async function updateDetails({ db }: Runtime, shopperId: string, input: DetailsUpdateInput): Promise<Details> {
  const data = parseInput(changes, input);
  return db.details.upsert({ where: { shopperId }, create: { shopperId, ...data }, update: data });
}

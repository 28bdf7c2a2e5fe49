import { type Consent, type ConsentSetInput, Purpose } from "../../../generated/schema/privacy.ts";
import { Refusal } from "../../../platform/errors/refusal.ts";
import { choicesFor } from "../gate/policy.ts";
import type { Runtime } from "../runtime.ts";

export async function consentsOf({ db }: Runtime, shopperId: string): Promise<Consent[]> {
  const given = await db.consent.findMany({ where: { shopperId } });
  return Object.values(Purpose).flatMap((purpose) =>
    choicesFor(purpose).map((category) => ({
      purpose,
      category,
      granted: given.some((consent) => consent.purpose === purpose && consent.category === category),
    })),
  );
}

export async function setConsent({ db, clock }: Runtime, shopperId: string, input: ConsentSetInput): Promise<void> {
  const { purpose, categories, granted } = input;
  const stray = categories.findIndex((category) => !choicesFor(purpose).includes(category));
  if (stray >= 0) {
    const message = `${categories[stray]} is not one of the choices for ${purpose}.`;
    throw new Refusal("INVALID_INPUT", message, "categories", stray);
  }
  if (granted) {
    const data = categories.map((category) => ({ shopperId, purpose, category, grantedAt: clock() }));
    await db.consent.createMany({ data, skipDuplicates: true });
  } else {
    await db.consent.deleteMany({ where: { shopperId, purpose, category: { in: categories } } });
  }
}

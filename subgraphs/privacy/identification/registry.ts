import { z } from "zod";
import { PROPERTY_NAMES, type Property } from "../../../domain/matching/properties.ts";
import type { IdentificationSystem } from "../../../generated/prisma/privacy/client.ts";
import type { IdentificationSystemInput } from "../../../generated/schema/privacy.ts";
import { type Caller, partnerItself, RETAILER } from "../../../platform/access/caller.ts";
import { Refusal } from "../../../platform/errors/refusal.ts";
import { optionalText, parseInput } from "../../../platform/input/parse.ts";
import type { Runtime, Transaction } from "../runtime.ts";
import { removeRecords } from "./records.ts";

const listing = z.object({
  properties: z
    .array(z.enum(PROPERTY_NAMES, "must be a name from `identificationSchema`"))
    .min(1, "must name a property"),
  token: optionalText(500).refine((token) => /^[!-~]*$/.test(token ?? ""), "must be printable ASCII without spaces"),
});

export async function listSystem(
  { db, vault, outbound, clock }: Runtime,
  caller: Caller,
  input: IdentificationSystemInput,
): Promise<IdentificationSystem> {
  const id = partnerItself(caller);
  const { properties, token } = parseInput(listing, input);
  if ((input.source === "HOSTED") !== !input.url)
    throw new Refusal("INVALID_INPUT", "A model that you serve needs a URL, and a hosted one has none.", "url");
  const system = {
    properties: [...new Set(properties)],
    source: input.source,
    url: input.url ? outbound.allowed(input.url) : null,
    sealedToken: token && vault.seal(token, id),
    grantId: caller.hops[0]?.grantId ?? "",
    dueAt: clock(),
  };
  return db.identificationSystem.upsert({ where: { id }, create: { id, ...system }, update: system });
}

/** The chain's copy goes with it, and so does every link but the rejected ones. */
export async function unlistSystem({ db, clock }: Runtime, id: string): Promise<void> {
  await db.$transaction(async (tx) => {
    await tx.identificationSystem.deleteMany({ where: { id } });
    await removeRecords(tx, id, [], clock());
  });
}

/** The chain can hold every property, and a partner those that it has listed. */
export async function propertiesOf(db: Transaction, { organizationId }: Caller): Promise<Property[]> {
  if (organizationId === RETAILER) return PROPERTY_NAMES;
  const own = await db.identificationSystem.findUnique({ where: { id: organizationId ?? "" } });
  return PROPERTY_NAMES.filter((name) => own?.properties.includes(name));
}

/** The paper's Identification-Systems Set: the systems with which the caller has a property in common. */
export async function systemsFor({ db }: Runtime, caller: Caller): Promise<IdentificationSystem[]> {
  return db.identificationSystem.findMany({
    where: { properties: { hasSome: await propertiesOf(db, caller) } },
    orderBy: { id: "asc" },
  });
}

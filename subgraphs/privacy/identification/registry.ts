// The registry of suppliers. Each supplier has one "identification system", whose id is its organisation's id.
import { z } from "zod";
import { PROPERTY_NAMES, type Property } from "../../../domain/matching/properties.ts";
import type { IdentificationSystem } from "../../../generated/prisma/privacy/client.ts";
import type { IdentificationSystemInput } from "../../../generated/schema/privacy.ts";
import { type Caller, RETAILER, requireContractHolder } from "../../../platform/access/caller.ts";
import { Refusal, requireFound } from "../../../platform/errors/refusal.ts";
import { optionalText, parseInput } from "../../../platform/input/parse.ts";
import type { Runtime } from "../runtime.ts";
import { removeRecords } from "./records.ts";

const systemInput = z.object({
  properties: z
    .array(z.enum(PROPERTY_NAMES, "must be a name from `identificationSchema`"))
    .min(1, "must name a property"),
  token: optionalText(500).refine((token) => /^[!-~]*$/.test(token ?? ""), "must be printable ASCII without spaces"),
});

export async function saveSystem(
  { db, vault, outbound, clock }: Runtime,
  caller: Caller,
  input: IdentificationSystemInput,
): Promise<IdentificationSystem> {
  const id = requireContractHolder(caller);
  const { properties, token } = parseInput(systemInput, input);
  if ((input.source === "HOSTED") !== !input.url)
    throw new Refusal("INVALID_INPUT", "A model that you serve needs a URL, and a hosted one has none.", "url");
  const system = {
    properties: [...new Set(properties)],
    source: input.source,
    url: input.url ? outbound.requireAllowed(input.url) : null,
    sealedToken: token && vault.seal(token, id),
    grantId: caller.hops[0]?.grantId ?? "",
    dueAt: clock(),
  };
  return db.identificationSystem.upsert({ where: { id }, create: { id, ...system }, update: system });
}

/** Also deletes the copy of the supplier's records, and all links to them except the rejected ones. */
export async function removeSystem({ db, clock }: Runtime, caller: Caller, id: string): Promise<void> {
  requireMayManage(caller, id);
  await db.$transaction(async (tx) => {
    await tx.identificationSystem.deleteMany({ where: { id } });
    await removeRecords(tx, id, [], clock());
  });
}

/** Makes the next copy of the supplier's records due now. */
export async function refreshSystem({ db, clock }: Runtime, caller: Caller, id: string): Promise<IdentificationSystem> {
  requireMayManage(caller, id);
  const [system] = await db.identificationSystem.updateManyAndReturn({ where: { id }, data: { dueAt: clock() } });
  return requireFound(system, "system", "systemId");
}

/** The retailer may manage every system, and a supplier only its own. */
function requireMayManage(caller: Caller, systemId: string): void {
  if (caller.organizationId === RETAILER) return;
  requireFound(requireContractHolder(caller) === systemId ? systemId : null, "system of yours", "systemId");
}

/** Only the retailer and the supplier itself may see how the copying of the supplier's records is going. */
export function maySeeCopyStatus({ organizationId }: Caller, system: IdentificationSystem): boolean {
  return organizationId === RETAILER || organizationId === system.id;
}

/** The properties that both the caller and the system have. */
export async function propertiesInCommon(
  runtime: Runtime,
  caller: Caller,
  system: IdentificationSystem,
): Promise<Property[]> {
  return (await propertiesOf(runtime, caller)).filter((name) => system.properties.includes(name));
}

/** The retailer has every property. A partner has those that it listed for its own system. */
async function propertiesOf({ db }: Runtime, { organizationId }: Caller): Promise<Property[]> {
  if (organizationId === RETAILER) return PROPERTY_NAMES;
  const own = await db.identificationSystem.findUnique({ where: { id: organizationId ?? "" } });
  return PROPERTY_NAMES.filter((name) => own?.properties.includes(name));
}

/** The systems that have a property in common with the caller: Carmagnola and Cena's "Identification-Systems Set". */
export async function systemsFor(runtime: Runtime, caller: Caller): Promise<IdentificationSystem[]> {
  return runtime.db.identificationSystem.findMany({
    where: { properties: { hasSome: await propertiesOf(runtime, caller) } },
    orderBy: { id: "asc" },
  });
}

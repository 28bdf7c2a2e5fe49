import { z } from "zod";
import { DELEGABLE_RIGHTS } from "../../../../domain/grants/grant.ts";
import { limitsInput } from "../../../../domain/grants/limits-input.ts";
import { toHandle } from "../../../../domain/names/handles.ts";
import type { Tier } from "../../../../generated/prisma/identity/client.ts";
import type { TierInput } from "../../../../generated/schema/identity.ts";
import type { Right } from "../../../../generated/schema/types.ts";
import { change, parseInput, text } from "../../../../platform/input/parse.ts";
import type { Runtime } from "../../runtime.ts";
import { rightsInput } from "./terms.ts";

const WORK: Right[] = ["WORK_MANAGE", "WORK_PERFORM"];
const PERSONAL: Right[] = ["PROFILES_READ", "USER_MODELS_SHARE", "WALLETS_USE"];
const BRAND = DELEGABLE_RIGHTS.filter((right) => !WORK.includes(right) && right !== "MEMBERS_MANAGE");
const FIRST_TIERS = [
  { name: "Platinum", rights: BRAND, chosenRegions: false },
  { name: "Gold", rights: BRAND, chosenRegions: true },
  {
    name: "Regular",
    rights: BRAND.filter((right) => !PERSONAL.includes(right)),
    chosenRegions: false,
  },
  { name: "Club", rights: ["MEMBERS_MANAGE"], chosenRegions: false },
  { name: "Service", rights: WORK, chosenRegions: false },
];

const tierInput = z.object({ name: text(60), rights: rightsInput, limits: change(limitsInput) });

/** Leaves alone a tier that the chain has edited. */
export async function establishTiers({ db }: Runtime): Promise<void> {
  await db.tier.createMany({
    data: FIRST_TIERS.map((tier) => ({ ...tier, handle: toHandle(tier.name), limits: {} })),
    skipDuplicates: true,
  });
}

export async function saveTier({ db }: Runtime, input: TierInput): Promise<Tier> {
  const { name, rights, limits = {} } = parseInput(tierInput, input);
  const tier = { handle: toHandle(name), name, rights, limits, chosenRegions: input.chosenRegions ?? false };
  return db.tier.upsert({ where: { handle: tier.handle }, create: tier, update: tier });
}

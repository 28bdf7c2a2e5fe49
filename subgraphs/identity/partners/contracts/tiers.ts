import { z } from "zod";
import { DELEGABLE_RIGHTS } from "../../../../domain/grants/grant.ts";
import { limitsInput } from "../../../../domain/grants/limits-input.ts";
import { toHandle } from "../../../../domain/names/handles.ts";
import type { Tier } from "../../../../generated/prisma/identity/client.ts";
import type { TierInput } from "../../../../generated/schema/identity.ts";
import type { Right } from "../../../../generated/schema/types.ts";
import { type Connection, type PageArguments, paginate } from "../../../../platform/database/pagination.ts";
import { optionalChange, parseInput, text } from "../../../../platform/input/parse.ts";
import type { Runtime } from "../../runtime.ts";
import { rightsInput } from "./terms.ts";

const WORK_RIGHTS: Right[] = ["WORK_MANAGE", "WORK_PERFORM"];
const PERSONAL_DATA_RIGHTS: Right[] = ["PROFILES_READ", "USER_MODELS_SHARE", "WALLETS_USE"];
const BRAND_RIGHTS = DELEGABLE_RIGHTS.filter((right) => !WORK_RIGHTS.includes(right) && right !== "MEMBERS_MANAGE");
const DEFAULT_TIERS = [
  { name: "Platinum", rights: BRAND_RIGHTS, chosenRegions: false },
  { name: "Gold", rights: BRAND_RIGHTS, chosenRegions: true },
  {
    name: "Regular",
    rights: BRAND_RIGHTS.filter((right) => !PERSONAL_DATA_RIGHTS.includes(right)),
    chosenRegions: false,
  },
  { name: "Club", rights: ["MEMBERS_MANAGE"], chosenRegions: false },
  { name: "Service", rights: WORK_RIGHTS, chosenRegions: false },
];

const tierInput = z.object({ name: text(60), rights: rightsInput, limits: optionalChange(limitsInput) });

/** Creates the default tiers that are missing. A tier that the retailer has edited is left unchanged. */
export async function establishTiers({ db }: Runtime): Promise<void> {
  await db.tier.createMany({
    data: DEFAULT_TIERS.map((tier) => ({ ...tier, handle: toHandle(tier.name), limits: {} })),
    skipDuplicates: true,
  });
}

export function listTiers({ db }: Runtime, args: PageArguments): Promise<Connection<Tier>> {
  return paginate(args, "handle", (page) => db.tier.findMany({ ...page, orderBy: { handle: "asc" } }));
}

export async function saveTier({ db }: Runtime, input: TierInput): Promise<Tier> {
  const { name, rights, limits = {} } = parseInput(tierInput, input);
  const tier = {
    handle: toHandle(name),
    name,
    rights,
    limits,
    chosenRegions: input.chosenRegions ?? false,
  } satisfies Record<keyof TierInput | "handle", unknown>;
  return db.tier.upsert({ where: { handle: tier.handle }, create: tier, update: tier });
}

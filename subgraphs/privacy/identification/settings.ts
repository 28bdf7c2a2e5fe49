import { z } from "zod";
import { paperSettings } from "../../../domain/matching/paper.ts";
import { MatchingMethod, type MatchingSettingsInput } from "../../../generated/schema/privacy.ts";
import { parseInput } from "../../../platform/input/parse.ts";
import type { Runtime } from "../runtime.ts";

const settingsSchema = z.object({
  method: z.enum(MatchingMethod).default("PROBABILISTIC"),
  paper: paperSettings.prefault({}),
});

export type MatchingSettings = z.infer<typeof settingsSchema>;

export async function matchingSettings({ db }: Runtime): Promise<MatchingSettings> {
  return settingsSchema.parse((await db.matchingSettings.findFirst())?.settings ?? {});
}

/** Also queues every consenting shopper to be matched again. */
export async function setMatchingSettings(
  { db, clock }: Runtime,
  input: MatchingSettingsInput,
): Promise<MatchingSettings> {
  // The round trip through JSON removes nulls at every depth, so that the defaults apply.
  const settings = parseInput(
    settingsSchema,
    JSON.parse(JSON.stringify(input, (_, value: unknown) => value ?? undefined)),
  );
  await db.$transaction([
    db.matchingSettings.upsert({ where: { id: 1 }, create: { id: 1, settings }, update: { settings } }),
    db.seeker.updateMany({ data: { revision: { increment: 1 }, dueAt: clock() } }),
  ]);
  return settings;
}

// The stages of an outsourced call. Each stage has views, which list the data categories that each role may see.
import { z } from "zod";
import type { WorkCampaign } from "../../../generated/prisma/privacy/client.ts";
import type { RoleView, WorkStage, WorkStageInput } from "../../../generated/schema/privacy.ts";
import { Refusal } from "../../../platform/errors/refusal.ts";
import { list, parseInput, text } from "../../../platform/input/parse.ts";
import type { Vocabulary } from "./vocabulary.ts";

export const DIALLER = "DIALLER";
export const SUPERVISOR = "SUPERVISOR";

/** A customer number would identify the customer. The other two are lists, which only a briefing can show. */
const NEVER_IN_A_VIEW = ["IDENTIFIER", "PURCHASE_HISTORY", "BRAND_PREFERENCES"];

const NAME = ["SALUTATION", "LAST_NAME"];
const DELIVERY = ["ADDRESS", "POSTCODE", "PAYMENT_REFERENCE"];

/** The default stages of a work campaign. */
export const TELEMARKETING_STAGES: WorkStage[] = [
  { name: "Dialling", onConnection: false, sensitive: false, views: [{ role: DIALLER, data: ["PHONE"] }] },
  { name: "Connected", onConnection: true, sensitive: false, views: [{ role: "AGENT", data: NAME }] },
  {
    name: "Interested",
    onConnection: false,
    sensitive: false,
    views: [{ role: "AGENT", data: [...NAME, "ATTRIBUTES"] }],
  },
  { name: "Agreed", onConnection: false, sensitive: true, views: [{ role: "AGENT", data: [...NAME, ...DELIVERY] }] },
];

/** The default views of a service agreement: the most that each role may see. */
export const TELEMARKETING_VIEWS: RoleView[] = [
  { role: DIALLER, data: ["PHONE"] },
  { role: "AGENT", data: [...NAME, "ATTRIBUTES", ...DELIVERY] },
];

export const storedViews = z.array(z.object({ role: z.string(), data: z.array(z.string()) }));

const storedStages = z.array(
  z.object({ name: z.string(), onConnection: z.boolean(), sensitive: z.boolean(), views: storedViews }),
);

export function stagesOf({ stages }: Pick<WorkCampaign, "stages">): WorkStage[] {
  return storedStages.parse(stages);
}

/** Every data category that any role sees in any of these stages. */
export function dataOf(stages: readonly WorkStage[]): string[] {
  return [...new Set(stages.flatMap(({ views }) => views.flatMap(({ data }) => data)))];
}

/** The data categories that a role sees: those of its own views, and of the views for broader roles. */
export function viewOf(vocabulary: Vocabulary, views: readonly RoleView[], role: string): string[] {
  return [...new Set(views.filter((view) => vocabulary.within("ROLE", role, view.role)).flatMap(({ data }) => data))];
}

/**
 * Validates views, and expands each broad category into single ones. A term that is added later therefore does not
 * widen an existing view.
 */
export function readViews(
  vocabulary: Vocabulary,
  views: readonly RoleView[],
  ...field: (string | number)[]
): RoleView[] {
  if (views.length > 20) throw new Refusal("INVALID_INPUT", "There can be at most 20 views.", ...field);
  return views.map((view, index) => {
    const role = vocabulary.require("ROLE", view.role, ...field, index, "role");
    const data = vocabulary.valuesUnder(
      view.data.map((name, at) => vocabulary.require("DATA", name, ...field, index, "data", at)),
    );
    const forbidden = data.find(
      (category) => NEVER_IN_A_VIEW.includes(category) || (category === "PHONE" && role !== DIALLER),
    );
    if (forbidden)
      throw new Refusal("INVALID_INPUT", `${role} can never be shown ${forbidden}.`, ...field, index, "data");
    return { role, data };
  });
}

const namedStages = z.object({ stages: list(z.object({ name: text(40) }), 10).min(1, "must not be empty") });

/** Validates a campaign's stages. No stage may show more than the agreement's views allow. */
export function readStages(
  vocabulary: Vocabulary,
  inputs: readonly WorkStageInput[],
  agreedViews: readonly RoleView[],
): WorkStage[] {
  const names = parseInput(namedStages, { stages: inputs }).stages.map(({ name }) => name);
  return inputs.map((stage, index) => {
    const refuse = (problem: string): Refusal =>
      new Refusal("INVALID_INPUT", `The stage ${names[index]} ${problem}.`, "stages", index);
    const name = names[index] ?? "";
    const views = readViews(vocabulary, stage.views, "stages", index, "views");
    if (names.indexOf(name) < index) throw refuse("is there twice");
    if (stage.onConnection && !inputs[index - 1]?.views.some(({ role }) => vocabulary.within("ROLE", DIALLER, role))) {
      throw refuse("waits for the dialler, so the stage before it needs a view for DIALLER");
    }
    if (stage.onConnection && views.some(({ role }) => role === DIALLER))
      throw refuse("follows a connection, so it cannot dial again");
    for (const { role, data } of views) {
      const notAgreed = data.filter((category) => !viewOf(vocabulary, agreedViews, role).includes(category));
      if (notAgreed.length > 0)
        throw refuse(`shows ${role} ${notAgreed.join(", ")}, which the agreement does not allow`);
    }
    return { name, onConnection: stage.onConnection ?? false, sensitive: stage.sensitive ?? false, views };
  });
}

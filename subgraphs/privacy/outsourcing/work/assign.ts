import type { Worker } from "../../../../generated/prisma/privacy/client.ts";
import type { WorkAssignInput } from "../../../../generated/schema/privacy.ts";
import { type Caller, hasRight } from "../../../../platform/access/caller.ts";
import { Refusal, requireFound } from "../../../../platform/errors/refusal.ts";
import { grantHolder } from "../../../../platform/transport/grant-holder.ts";
import type { RequestScope } from "../../context.ts";
import type { Runtime } from "../../runtime.ts";
import { loadVocabulary } from "../../vocabulary/loaders.ts";
import { SUPERVISOR } from "../../vocabulary/stages.ts";
import { vocabularyOf } from "../../vocabulary/vocabulary.ts";
import { type Campaign, requireCampaign } from "./campaigns.ts";

/** Gives a call agent a role in a campaign. Without a role, it removes them from the campaign. */
export async function assignWork(runtime: Runtime, employer: Caller, input: WorkAssignInput): Promise<Campaign> {
  const { db } = runtime;
  const campaign = await requireCampaign(db, employer, input.campaignId);
  const { id, name } = await requireWorker(runtime, campaign, input);
  const key = { campaignId: campaign.id, workerId: id };
  if (!input.role) {
    await db.assignment.deleteMany({ where: key });
    return campaign;
  }

  const vocabulary = await vocabularyOf(db, campaign.organizationId);
  const role = vocabulary.require("ROLE", input.role, "role");
  if (!vocabulary.within("ROLE", role, "AGENT"))
    throw new Refusal("INVALID_INPUT", "A person's role is a kind of AGENT.", "role");
  await db.$transaction([
    db.worker.upsert({ where: { id }, create: { id, name }, update: { name } }),
    db.assignment.upsert({ where: { campaignId_workerId: key }, create: { ...key, role }, update: { role } }),
  ]);
  return campaign;
}

/** Whether the caller is assigned to the campaign as a supervisor. */
export async function isSupervising(request: RequestScope, campaignId: string): Promise<boolean> {
  const { runtime, caller } = request;
  const assignment = await runtime.db.assignment.findFirst({ where: { campaignId, workerId: caller.id } });
  return (await loadVocabulary(request)).within("ROLE", assignment?.role ?? "", SUPERVISOR);
}

async function requireWorker(
  { db, peers }: Runtime,
  { organizationId }: Campaign,
  { grantId, workerId }: WorkAssignInput,
): Promise<Pick<Worker, "id" | "name">> {
  if (!grantId === !workerId) throw new Refusal("INVALID_INPUT", "Give either grantId or workerId.", "grantId");
  if (workerId) {
    // A grant holder's id begins with the id of the partner at the top of its grant chain.
    const worker = workerId.startsWith(`${organizationId}/`)
      ? await db.worker.findUnique({ where: { id: workerId } })
      : null;
    return requireFound(worker, "agent of yours", "workerId");
  }
  const holder = await grantHolder(peers.identity, grantId ?? "");
  const isOwn = holder?.organizationId === organizationId && holder.hops.length > 1 && hasRight(holder, "WORK_PERFORM");
  const { id, hops } = requireFound(isOwn ? holder : null, "grant of yours with WORK_PERFORM", "grantId");
  return { id, name: hops.at(-1)?.holder ?? "" };
}

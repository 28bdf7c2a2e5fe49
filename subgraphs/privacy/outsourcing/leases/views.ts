import type { Lease } from "../../../../generated/prisma/privacy/client.ts";
import type { CustomerView, RoleView } from "../../../../generated/schema/privacy.ts";
import type { DataOperation, Obligation } from "../../../../generated/schema/types.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import type { Permission } from "../../gate/decide.ts";
import { gateOf } from "../../gate/loaders.ts";
import { loadValue } from "../../profile/details/loaders.ts";
import { DIALLER, viewOf } from "../../vocabulary/stages.ts";
import {
  type CallAgentRequest,
  type CampaignAccess,
  dataRequestOf,
  isOpen,
  requireConsent,
  requireLease,
  requireOwnOpenLease,
  viewClosedRefusal,
  withCampaignAccess,
} from "./campaign-access.ts";
import { closeLease } from "./close.ts";

const OBLIGATIONS: Obligation[] = ["PURPOSE_ONLY", "NO_ONWARD_TRANSFER", "DELETE", "CONFIRM_DELETION"];
/** The lease is cut off if the customer's choices change during this many attempts in a row. */
const MAX_ATTEMPTS = 3;

interface ViewRequest {
  operation: DataOperation;
  role: string;
  views: readonly RoleView[];
}

export async function viewLease(
  request: CallAgentRequest,
  leaseId: string,
  categories?: readonly string[] | null,
): Promise<CustomerView> {
  const { runtime, caller } = request;
  const lease = await requireLease(request, leaseId);
  const overrides = await runtime.db.override.findMany({ where: { leaseId, supervisorId: caller.id } });
  const hasOverride = (): boolean => overrides.some(({ expiresAt }) => expiresAt > runtime.clock());
  const overriding = hasOverride();
  const operation = overriding ? "OVERRIDE" : "READ";

  return withCampaignAccess(request, operation, lease, async (access) => {
    if (!overriding && overrides.length > 0 && lease.workerId !== caller.id) throw viewClosedRefusal();
    if (!overriding) requireOwnOpenLease(access, lease);
    if (categories && categories.length > 100) throw new Refusal("INVALID_INPUT", "Ask for at most 100 categories.");
    const data =
      categories && access.vocabulary.valuesUnder(categories.map((name) => access.vocabulary.require("DATA", name)));
    const views = overriding ? access.agreement.views : (access.stages[lease.stage]?.views ?? []);
    const view = await releaseView(access, lease, { operation, role: access.role, views }, data);
    // The lease or the override may have expired while the privacy gate was waiting.
    if (!(overriding ? hasOverride() : isOpen(lease, runtime.clock()))) throw viewClosedRefusal();
    return view;
  });
}

/**
 * Returns what the privacy gate releases of a view. The gate may wait for a wallet or for the audit log after it has
 * read the customer's choices. So it is asked again if the choices have changed meanwhile.
 */
export async function releaseView(
  access: CampaignAccess,
  lease: Lease,
  viewRequest: ViewRequest,
  categories?: readonly string[] | null,
): Promise<CustomerView> {
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    const versionBefore = await choicesVersion(access, lease);
    const view = await askGate(access, lease, viewRequest, categories);
    await requireConsent(access, lease);
    if ((await choicesVersion(access, lease)) === versionBefore) return view;
  }
  await closeLease(access.runtime, lease, "CUT_OFF");
  throw viewClosedRefusal();
}

/** A choice is never updated, only added or deleted, so the ids show every change. */
async function choicesVersion({ runtime }: CampaignAccess, { shopperId }: Lease): Promise<string> {
  const where = { shopperId: shopperId ?? "" };
  const choices = await runtime.db.choice.findMany({ where, select: { id: true }, orderBy: { id: "asc" } });
  return choices.map(({ id }) => id).join();
}

/** Asks the privacy gate for each category of the view, and reads the values that it releases. */
async function askGate(
  access: CampaignAccess,
  lease: Lease,
  { operation, role, views }: ViewRequest,
  categories?: readonly string[] | null,
): Promise<CustomerView> {
  const { campaign, vocabulary } = access;
  const { shopperId } = lease;
  if (!shopperId) throw viewClosedRefusal();
  const permissions = views.map(
    (view): Permission => ({
      right: "WORK_PERFORM",
      role: view.role,
      operation,
      purpose: campaign.purpose,
      always: [],
      byConsent: view.data,
      obligations: view.role === DIALLER ? [...OBLIGATIONS, "DO_NOT_DISPLAY"] : OBLIGATIONS,
      retainUntil: campaign.deletionDueAt,
    }),
  );
  const dataRequest = { ...dataRequestOf(campaign, lease, operation, role), permissions };
  const answers = await Promise.all(
    (categories ?? viewOf(vocabulary, views, role)).map(async (category) => {
      const decision = await gateOf(access).ask(dataRequest, category);
      const value = decision.allow ? (decision.value ?? (await loadValue(access, shopperId, category))) : null;
      return { category, label: vocabulary.label("DATA", category), value, handling: decision.allow ? decision : null };
    }),
  );
  return { fields: answers, handling: answers.find(({ handling }) => handling)?.handling ?? null };
}

import type { Lease } from "../../../../generated/prisma/privacy/client.ts";
import type { CustomerView, RoleView } from "../../../../generated/schema/privacy.ts";
import type { DataOperation, Obligation } from "../../../../generated/schema/types.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import type { Permission } from "../../gate/decide.ts";
import { gateOf } from "../../gate/loaders.ts";
import { loadValue } from "../../profile/details/loaders.ts";
import { DIALLER, viewOf } from "../../vocabulary/stages.ts";
import { closeLease } from "./close.ts";
import {
  atDesk,
  closed,
  type Desk,
  isOpen,
  leaseNamed,
  occasionOf,
  requireConsent,
  requireOwnOpen,
  type Shift,
} from "./desk.ts";

const OBLIGATIONS: Obligation[] = ["PURPOSE_ONLY", "NO_ONWARD_TRANSFER", "DELETE", "CONFIRM_DELETION"];
/** If the customer's choices change during so many asks in a row, the lease is cut off. */
const MAX_ASKS = 3;

interface Viewing {
  operation: DataOperation;
  role: string;
  views: readonly RoleView[];
}

export async function viewLease(
  shift: Shift,
  leaseId: string,
  asked?: readonly string[] | null,
): Promise<CustomerView> {
  const { runtime, caller } = shift;
  const lease = await leaseNamed(shift, leaseId);
  const overrides = await runtime.db.override.findMany({ where: { leaseId, supervisorId: caller.id } });
  const hasOverride = (): boolean => overrides.some(({ expiresAt }) => expiresAt > runtime.clock());
  const overriding = hasOverride();
  const operation = overriding ? "OVERRIDE" : "READ";

  return atDesk(shift, operation, lease, async (desk) => {
    if (!overriding && overrides.length > 0 && lease.workerId !== caller.id) throw closed();
    if (!overriding) requireOwnOpen(desk, lease);
    if (asked && asked.length > 100) throw new Refusal("INVALID_INPUT", "Ask for at most 100 categories.");
    const data = asked && desk.vocabulary.valuesUnder(asked.map((name) => desk.vocabulary.require("DATA", name)));
    const views = overriding ? desk.agreement.views : (desk.stages[lease.stage]?.views ?? []);
    const view = await release(desk, lease, { operation, role: desk.role, views }, data);
    // The lease or the override may have run out while the gate waited.
    if (!(overriding ? hasOverride() : isOpen(lease, runtime.clock()))) throw closed();
    return view;
  });
}

/**
 * What the gate releases of a view. The gate may wait for a wallet or for the audit log after it has read the customer's
 * choices, so it is asked again if they have changed meanwhile.
 */
export async function release(
  desk: Desk,
  lease: Lease,
  viewing: Viewing,
  asked?: readonly string[] | null,
): Promise<CustomerView> {
  for (let asks = 0; asks < MAX_ASKS; asks++) {
    const choices = await choicesVersion(desk, lease);
    const view = await askGate(desk, lease, viewing, asked);
    await requireConsent(desk, lease);
    if ((await choicesVersion(desk, lease)) === choices) return view;
  }
  await closeLease(desk.runtime, lease, "CUT_OFF");
  throw closed();
}

/** A choice is never updated, only added or deleted, so the ids show every change. */
async function choicesVersion({ runtime }: Desk, { shopperId }: Lease): Promise<string> {
  const where = { shopperId: shopperId ?? "" };
  const choices = await runtime.db.choice.findMany({ where, select: { id: true }, orderBy: { id: "asc" } });
  return choices.map(({ id }) => id).join();
}

/** Takes a view through the gate, category by category, and reads the values of what it releases. */
async function askGate(
  desk: Desk,
  lease: Lease,
  { operation, role, views }: Viewing,
  asked?: readonly string[] | null,
): Promise<CustomerView> {
  const { campaign, vocabulary } = desk;
  const { shopperId } = lease;
  if (!shopperId) throw closed();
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
  const occasion = { ...occasionOf(campaign, lease, operation, role), permissions };
  const answers = await Promise.all(
    (asked ?? viewOf(vocabulary, views, role)).map(async (category) => {
      const decision = await gateOf(desk).ask(occasion, category);
      const value = decision.allow ? (decision.value ?? (await loadValue(desk, shopperId, category))) : null;
      return { category, label: vocabulary.label("DATA", category), value, handling: decision.allow ? decision : null };
    }),
  );
  return { fields: answers, handling: answers.find(({ handling }) => handling)?.handling ?? null };
}

import { SIMULATED_DIALLER, SIMULATOR_PATH, sealCall } from "../../../../domain/agreements/call.ts";
import type { Lease } from "../../../../generated/prisma/privacy/client.ts";
import type { DiallerReportInput } from "../../../../generated/schema/privacy.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { epochSeconds } from "../../../../platform/runtime/clock.ts";
import { CallFailed, Outbound } from "../../../../platform/transport/outbound.ts";
import type { Runtime } from "../../runtime.ts";
import { DIALLER, stagesOf } from "../../vocabulary/stages.ts";
import { type CampaignAccess, isOpen, viewClosedRefusal } from "./campaign-access.ts";
import { closeLease } from "./close.ts";
import { releaseView } from "./views.ts";

/**
 * If the lease's stage has a view for the dialler, sends that view. The lease ends if the dialler does not accept it.
 */
export async function sendToDialler(access: CampaignAccess, lease: Lease): Promise<Lease> {
  const { runtime, caller, agreement } = access;
  const views = access.stages[lease.stage]?.views.filter(({ role }) => role === DIALLER) ?? [];
  if (views.length === 0 || !agreement.accepted) return lease;

  const { fields, handling } = await releaseView(access, lease, { operation: "TRANSFER", role: DIALLER, views });
  try {
    if (!handling) throw new CallFailed("Nothing may be sent");
    const call = {
      leaseId: lease.id,
      agent: caller.hops.at(-1)?.holder ?? "",
      data: Object.fromEntries(fields.flatMap(({ category, value }) => (value ? [[category, value]] : []))),
      obligations: handling.obligations,
      retainUntil: handling.retainUntil.toISOString(),
      token: runtime.diallerTokens.seal(`${lease.id} ${lease.stage}`, ""),
      exp: epochSeconds(lease.expiresAt),
    };
    const { encryptionKey, diallerUrl } = agreement.accepted;
    await post(runtime, diallerUrl ?? "", await sealCall(call, runtime.signer.privateKey, encryptionKey));
  } catch (error) {
    if (!(error instanceof CallFailed)) throw error;
    await closeLease(runtime, lease, "NOT_DIALLED");
    throw new Refusal("DIALLER_UNAVAILABLE", `The dialler did not take the call: ${error.message}.`);
  }
  return runtime.db.lease.findUniqueOrThrow({ where: { id: lease.id } });
}

function post({ outbound, settings }: Runtime, url: string, body: string): Promise<string> {
  if (url !== SIMULATED_DIALLER) return outbound.post(url, body);
  const simulator = new URL(SIMULATOR_PATH, settings.gatewayUrl);
  return new Outbound([simulator.host]).post(simulator.href, body);
}

/** Stores the dialler's report of whether the customer answered. Sending the same report again changes nothing. */
export async function reportCall(runtime: Runtime, { token, connected }: DiallerReportInput): Promise<void> {
  const { db } = runtime;
  const [id, stageInToken] = runtime.diallerTokens.open(token, "")?.split(" ") ?? [];
  const lease = id && (await db.lease.findUnique({ where: { id }, include: { campaign: true } }));
  if (!lease) throw new Refusal("CREDENTIALS_INVALID", "This is not the token of a call.", "token");
  const stage = Number(stageInToken);
  const isAlreadyReported = connected ? lease.stage > stage : lease.outcome === "NO_ANSWER";
  if (isAlreadyReported) return;
  if (!isOpen(lease, runtime.clock())) throw viewClosedRefusal();
  if (lease.stage !== stage) throw new Refusal("STAGE_OUT_OF_ORDER", "This call has been connected.", "connected");

  if (!connected) await closeLease(runtime, lease, "NO_ANSWER");
  else if (stagesOf(lease.campaign)[stage + 1]?.onConnection) {
    await db.lease.updateMany({ where: { id, stage, endedAt: null }, data: { stage: stage + 1 } });
  }
}

import type { AgentSubscription, Choice } from "../../../../generated/prisma/privacy/client.ts";
import type { Runtime } from "../../runtime.ts";
import { vocabularyOf } from "../../vocabulary/vocabulary.ts";
import { standingOf } from "../standing/standing.ts";
import { walletAgentById } from "../wallet-agents.ts";
import { consentsWithoutWallet } from "./without-wallet.ts";

/**
 * Whether the shopper has silenced a wallet agent, by refusing it PERSONAL_DATA for ASSISTANCE. Refusing only some
 * facts does not silence it.
 */
export async function isSilenced(
  runtime: Runtime,
  { shopperId, agentId, subscribedAt }: AgentSubscription,
): Promise<boolean> {
  const { db, vault, clock } = runtime;
  const choices = await db.choice.findMany({ where: { shopperId } });
  if (choices.every(({ granted }) => granted)) return false;
  const walletAgent = await walletAgentById(runtime, agentId);
  const recipient = { ...(await standingOf(db, walletAgent.organizationId)), agentId };
  const use = { purpose: "ASSISTANCE", category: "PERSONAL_DATA", recipient };

  // Subscribing counts as consent to messages. It overrides an earlier plain refusal, and so does a later consent that
  // names this wallet agent. Neither overrides a wallet rule that denies.
  const subscriptionAsChoice: Choice = {
    id: 0n,
    shopperId,
    purpose: use.purpose,
    category: use.category,
    audience: "AGENT",
    audienceId: agentId,
    granted: true,
    subcontractors: true,
    madeAt: subscribedAt ?? new Date(0),
    sealedTerms: null,
    ruleKey: "",
  };
  const consentsToWalletAgent = choices.filter(
    (consent) => consent.granted && consent.audience === "AGENT" && consent.audienceId === agentId,
  );
  const isOverridden = (refusal: Choice): boolean =>
    refusal.sealedTerms === null &&
    (refusal.madeAt < subscriptionAsChoice.madeAt || consentsToWalletAgent.some((consent) => consent.id > refusal.id));
  const inForce = choices.filter((choice) => choice.granted || !isOverridden(choice));
  return !consentsWithoutWallet(vault, await vocabularyOf(db), [subscriptionAsChoice, ...inForce], use, clock());
}

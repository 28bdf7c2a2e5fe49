import { GateUsers } from "../../../../generated/operations/subgraphs.ts";
import type { Standing, WorkCampaign } from "../../../../generated/prisma/privacy/client.ts";
import type { NoticedUse } from "../../../../generated/schema/privacy.ts";
import { ask } from "../../../../platform/transport/ask.ts";
import type { Runtime } from "../../runtime.ts";
import { type Vocabulary, vocabularyOf } from "../../vocabulary/vocabulary.ts";
import { isInForce, withTerms } from "../standing/agreement-terms.ts";
import { standingOf } from "../standing/standing.ts";
import { STANDARD_USES } from "./standard-uses.ts";

/** What the privacy notice tells shoppers: how their data can be used, by which partners, and in which campaigns. */
export async function privacyNotice(
  runtime: Runtime,
): Promise<{ uses: NoticedUse[]; partners: Standing[]; campaigns: WorkCampaign[] }> {
  const { db, clock } = runtime;
  return {
    uses: await allowedUses(runtime, await vocabularyOf(db)),
    partners: await noticedPartners(runtime),
    campaigns: await db.workCampaign.findMany({ where: { endsAt: { gt: clock() } }, orderBy: { id: "asc" } }),
  };
}

/** Every use that the privacy gate can allow: the standard uses, and those of the service agreements in force. */
export async function allowedUses({ db, clock }: Runtime, vocabulary: Vocabulary): Promise<NoticedUse[]> {
  const agreedData = new Map<string, string[]>();
  const agreements = await db.agreement.findMany({ where: { signedAt: { not: null }, endedAt: null } });
  for (const { purposes, views } of agreements.map(withTerms).filter((agreement) => isInForce(agreement, clock()))) {
    for (const purpose of purposes) {
      agreedData.set(purpose, [...(agreedData.get(purpose) ?? []), ...views.flatMap((view) => view.data)]);
    }
  }
  return [
    ...STANDARD_USES.map(({ purpose, byPartners, always, byConsent }) => ({
      purpose,
      byPartners,
      always: vocabulary.valuesUnder(always),
      byConsent: vocabulary.valuesUnder(byConsent),
    })),
    ...[...agreedData].map(([purpose, data]) => ({
      purpose,
      byPartners: true,
      always: [],
      byConsent: vocabulary.valuesUnder(data),
    })),
  ];
}

async function noticedPartners({ db, peers }: Runtime): Promise<Standing[]> {
  const { gateUsers } = await ask(peers.identity, GateUsers, {});
  return Promise.all(gateUsers.map((id) => standingOf(db, id)));
}

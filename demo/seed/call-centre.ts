import { delegate, generateEncryptionKey, generateKey, grantId, signAgreement } from "../../client/index.ts";
import { SIMULATED_DIALLER } from "../../domain/agreements/call.ts";
import * as op from "../../generated/operations/tools.ts";
import { after, DAY } from "../../platform/runtime/clock.ts";
import type { DemoClient, DemoServer } from "../demo-server.ts";
import { DEMO_USERS, type Seeded } from "../users.ts";
import { signPartner } from "./partners.ts";

export const ATTRIBUTES = [
  { id: "AGE_RANGE", label: "Age range", dpv: "pd:AgeRange", ranges: ["18–29", "30–44", "45–59", "60 or over"] },
  {
    id: "INCOME_RANGE",
    label: "Income range",
    dpv: "pd:IncomeBracket",
    ranges: ["Under $40,000", "$40,000–90,000", "Over $90,000"],
  },
];

const DATA = ["NAME", "CONTACT", "ATTRIBUTES", "PAYMENT_REFERENCE"];
const PREFERENCES = {
  allow: [
    {
      purposes: ["MARKETING"],
      data: [...DATA, "SEGMENT"],
      recipients: ["ours"],
      retention: ["no-retention", "stated-purpose"],
    },
  ],
};
const POLICY = {
  statements: [{ purposes: ["TELEMARKETING"], data: DATA, recipients: ["ours"], retention: "stated-purpose" }],
};

type CallCentre = Pick<Seeded, "diallerKey"> & {
  holder: Seeded["keys"][string];
  cast: Pick<Seeded["cast"], "callCentre" | "agent" | "supervisor">;
};

/** Seeds a call centre with an accepted privacy policy, a signed agreement, a campaign and two call agents. */
export async function seedCallCentre(server: DemoServer, admin: DemoClient): Promise<CallCentre> {
  for (const { dpv, ...term } of ATTRIBUTES) {
    await admin.mutate(op.TermSave, { kind: "DATA", broader: "ATTRIBUTES", ...term });
    await admin.mutate(op.TermSave, { kind: "DATA", id: dpv, sameAs: term.id });
  }
  await admin.mutate(op.PrivacyPreferencesSet, { document: JSON.stringify(PREFERENCES, null, 2) });
  const {
    organizationId,
    key,
    chain: grantChain,
    client: employer,
  } = await signPartner(server, admin, DEMO_USERS.callCentre.name, "service");
  await employer.mutate(op.PrivacyPolicySet, { document: JSON.stringify(POLICY, null, 2) });
  await admin.mutate(op.PartnerStandingSet, { organizationId, kind: "SERVICE_PROVIDER", trusted: true });

  const expiresAt = after(server.clock(), 3650 * DAY);
  const terms = { organizationId, purposes: ["TELEMARKETING"], endsAt: expiresAt.toISOString() };
  const { id: agreementId, text } = (await admin.mutate(op.ServiceAgreementPropose, terms)).agreement;
  const diallerKey = await generateEncryptionKey();
  const signature = await signAgreement({ text, encryptionKey: diallerKey, diallerUrl: SIMULATED_DIALLER }, key);
  await employer.mutate(op.ServiceAgreementSign, { agreementId, signature });
  const { campaign } = await admin.mutate(op.WorkCampaignCreate, {
    agreementId,
    name: "Larkspur Care plan",
    script:
      "Offer Larkspur Care: three years of repairs and free delivery for $9 a month. It can be cancelled at any time.",
  });

  async function employ(holder: string, role: string): Promise<DemoClient["identity"]> {
    const callAgentChain = await delegate(grantChain, key, {
      holder,
      publicKey: generateKey().x,
      rights: ["WORK_PERFORM"],
      inHouse: true,
      expiresAt,
    });
    const id = grantId(callAgentChain.at(-1) ?? "");
    await employer.mutate(op.GrantRegister, { chain: callAgentChain });
    await employer.mutate(op.WorkAssign, { campaignId: campaign.id, grantId: id, role });
    return { kind: "PARTNER", id };
  }
  const cast = {
    callCentre: employer.identity,
    agent: await employ(DEMO_USERS.agent.name, "AGENT"),
    supervisor: await employ(DEMO_USERS.supervisor.name, "SUPERVISOR"),
  };
  return { diallerKey, holder: { key, chain: grantChain }, cast };
}

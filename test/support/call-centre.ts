import { randomUUID } from "node:crypto";
import { generateEncryptionKey, openCall, signAgreement } from "../../client/index.ts";
import { useEndpoint } from "./endpoint.ts";
import { useRetailer } from "./retailer.ts";

export const POLICY = {
  statements: [
    {
      purposes: ["TELEMARKETING"],
      data: ["NAME", "CONTACT", "ATTRIBUTES", "PAYMENT_REFERENCE"],
      recipients: ["ours"],
      retention: "stated-purpose",
    },
  ],
};

/** A test installation, and helpers that create call centres. Their dialler is an HTTP server that the test runs. */
export function useCallCentres(options) {
  const endpoint = useEndpoint();
  const retailer = useRetailer({ outboundHosts: endpoint, ...options });
  let customers = 0;

  async function employer(policy = POLICY) {
    const partner = await retailer.newPartner({ tier: "service", rights: ["WORK_MANAGE", "WORK_PERFORM"] });
    await partner.do("privacyPolicySet", { document: typeof policy === "string" ? policy : JSON.stringify(policy) });
    return partner;
  }

  async function propose({ organizationId }, terms) {
    const input = { organizationId, purposes: ["TELEMARKETING"], otherSoftware: true, ...terms };
    return (await retailer.admin.do("serviceAgreementPropose", input, "agreement { id text }")).agreement;
  }

  /** A partner with a signed service agreement, and a campaign for a segment that no other test uses. */
  async function callCentre({ terms, ...settings } = {}) {
    const partner = await employer();
    const { id: agreementId, text } = await propose(partner, terms);
    const key = await generateEncryptionKey();
    const path = `/${randomUUID()}`;
    const segment = randomUUID();
    const signature = await signAgreement(
      { text, encryptionKey: key, diallerUrl: `http://${endpoint.host}${path}` },
      partner.key,
    );
    await partner.do("serviceAgreementSign", { agreementId, signature });
    const input = { agreementId, name: "A plan", segment, ...settings };
    const campaignId = (await retailer.admin.do("workCampaignCreate", input, "campaign { id }")).campaign.id;
    const privacyKey = await retailer.anonymous.get("{ privacyKey }");
    const lastCall = () =>
      openCall(
        JSON.parse(endpoint.received.findLast((request) => request.path === path).body),
        key,
        privacyKey,
        retailer.clock(),
      );

    return Object.assign(partner, {
      agreementId,
      campaignId,
      path,
      lastCall,
      async hire(role = "AGENT", grant) {
        const agent = await retailer.delegate(partner, {
          holder: `Agent ${randomUUID()}`,
          rights: ["WORK_PERFORM"],
          inHouse: true,
          ...grant,
        });
        await partner.do("workAssign", { campaignId, grantId: agent.grantId, role });
        return Object.assign(agent, {
          take: async () => (await agent.do("leaseTake", { campaignId }, "lease { id }")).lease.id,
          async view(leaseId, data) {
            const query =
              "query($leaseId: ID!, $data: [ID!]) { leaseView(leaseId: $leaseId, data: $data) { fields { category value } } }";
            return Object.fromEntries(
              (await agent.get(query, { leaseId, data })).fields.map(({ category, value }) => [category, value]),
            );
          },
          viewRefusal: (leaseId) => agent.errorCode(`{ leaseView(leaseId: "${leaseId}") { fields { value } } }`),
          /** Leases a customer, connects the call and advances through `stages`. Reads the view at each stage. */
          async call(...stages) {
            const leaseId = await agent.take();
            await retailer.anonymous.do("diallerReport", { token: (await lastCall()).token, connected: true });
            await agent.view(leaseId);
            for (const stage of stages) {
              await agent.do("leaseAdvance", { leaseId, stage });
              await agent.view(leaseId);
            }
            return leaseId;
          },
        });
      },
      /** A shopper in the campaign's segment, who consents to this partner's calls. Pass `null` for no consent. */
      async customer(consent = {}, details = {}) {
        const shopper = await retailer.account("SHOPPER");
        const n = ++customers;
        shopper.details = {
          salutation: "Dr",
          lastName: `Quill${n}x`,
          phone: `+44 20 7946 ${String(n).padStart(4, "0")}`,
          address: `${n} Tansy Court`,
          postcode: `QZ${n} 9XW`,
          paymentReference: `Mandate M${n}x`,
          ...details,
        };
        await Promise.all([
          retailer.admin.do("shopperSegmentSet", { shopperId: shopper.id, segment }),
          shopper.do("detailsUpdate", { ...shopper.details, attributes: [{ attribute: "AGE_RANGE", value: "30–44" }] }),
          consent &&
            shopper.do("consentSet", {
              purpose: "TELEMARKETING",
              categories: ["PERSONAL_DATA"],
              audience: { organizationId: partner.organizationId },
              granted: true,
              ...consent,
            }),
        ]);
        return shopper;
      },
      report: (selection) => retailer.admin.get(`{ workCampaign(id: "${campaignId}") { ${selection} } }`),
      async alerts() {
        const { nodes } = await retailer.admin.get(
          "{ alerts(open: true) { nodes { id kind reason workerId workerSuspended campaign { id } } } }",
        );
        return nodes.filter((alert) => alert.campaign?.id === campaignId);
      },
    });
  }
  return { retailer, endpoint, employer, propose, callCentre };
}

// Declares every column of the privacy database, and how a shopper's rows are exported and erased. See "Adding a
// column" in docs/privacy.md.
import { z } from "zod";
import type { Prisma } from "../../../generated/prisma/privacy/client.ts";
import {
  BY_SHOPPER_ID,
  type Conversion,
  childRowsOf,
  exempt,
  impersonal,
  rateLimits,
  sealedJson,
  sealedText,
  type Tables,
} from "../../../platform/own-data/declaration.ts";
import type { ShopperKeys } from "../../../platform/own-data/statements.ts";
import { auditSubject } from "../audit/records.ts";
import type { Runtime } from "../runtime.ts";

export function keysOf(runtime: Runtime, shopper: string): ShopperKeys {
  return { shopper, auditSubject: auditSubject(runtime, shopper) };
}

const OF_OWNER = `"ownerId" = $shopper`;
const ANOTHER_PERSON = "It names another person.";
const WORKERS = "It is about a partner's workers.";

const stagedCustomer = z.object({ details: z.record(z.string(), z.string()) });

const stagedDetails: Conversion = (stored, open) =>
  Object.fromEntries(Object.entries(stagedCustomer.parse(stored).details).map(([name, value]) => [name, open(value)]));

export const TABLES = {
  RateLimit: rateLimits(`$shopper || ARRAY(SELECT id FROM "AgentSubscription" WHERE ${BY_SHOPPER_ID})`),
  WorkCampaign: {
    rows: `"searchedTo" = $shopper`,
    exported: "id name searchedTo",
    withheld: {
      [`agreementId organizationId purpose segment script stages leaseMinutes maxLeasesPerHour maxUnsoldViews suspends endsAt
        deletionDueAt deletionConfirmedAt`]: "They are the campaign's own, and about no shopper.",
    },
    erasure: { set: { searchedTo: "''" } },
  },
  // Leases and overrides are kept for the call agents' figures and the reconciliation, but anonymised.
  Override: {
    rows: childRowsOf("leaseId", "Lease"),
    exported: "id leaseId reason expiresAt",
    withheld: { supervisorId: ANOTHER_PERSON },
    erasure: { set: { reason: "NULL" } },
  },
  Lease: {
    rows: BY_SHOPPER_ID,
    exported: "id campaignId shopperId stage leasedAt expiresAt endedAt outcome order subcontractor",
    withheld: { workerId: ANOTHER_PERSON },
    erasure: { set: { shopperId: "NULL", order: "NULL" } },
  },
  Choice: {
    rows: BY_SHOPPER_ID,
    exported: "shopperId purpose category audience audienceId granted subcontractors madeAt ruleKey",
    converted: { sealedTerms: sealedJson },
    sealedFor: `"shopperId"`,
    withheld: { id: "It counts everyone's choices." },
    erasure: "delete",
  },
  ImportRow: {
    rows: "row->>'shopperId' = $shopper",
    exported: "",
    converted: { row: stagedDetails },
    sealedFor: "row->>'shopperId'",
    withheld: { "importId position": "They place the row in an administrator's file." },
    erasure: "delete",
  },
  Detail: {
    rows: BY_SHOPPER_ID,
    exported: "shopperId category vouched",
    converted: { value: sealedText },
    sealedFor: `"shopperId"`,
    erasure: "delete",
  },
  IdentityLink: {
    rows: BY_SHOPPER_ID,
    exported: "id shopperId systemId state foundAt",
    withheld: {
      "recordId probability evidence":
        "A rejected link is to another person's record. The export's `links` has the evidence of the others.",
      claimHash: "It is the hash of a secret code.",
    },
    withheldRows: {
      where: "state = 'REVIEW'",
      because: "Anyone could type another person's details, and learn from the export that a brand knows them.",
    },
    erasure: "delete",
  },
  Seeker: {
    rows: BY_SHOPPER_ID,
    exported: "shopperId",
    withheld: {
      keys: "Keyed hashes of the details.",
      "revision dueAt leasedUntil": "They would show when a brand's record with like details changed.",
    },
    erasure: "delete",
  },
  AgentMessage: {
    rows: childRowsOf("subscriptionId", "AgentSubscription"),
    exported: "id subscriptionId topics at",
    converted: { sealed: sealedText },
    sealedFor: `"subscriptionId"`,
    erasure: "delete",
  },
  AgentSubscription: { rows: BY_SHOPPER_ID, exported: "id shopperId agentId subscribedAt", erasure: "delete" },
  Wallet: {
    rows: OF_OWNER,
    exported: "ownerId ofOrganization address revision",
    converted: { sealed: sealedJson },
    sealedFor: `"ownerId"`,
    erasure: "delete",
  },
  WalletTrace: {
    rows: OF_OWNER,
    exported: "id ownerId at organizationId agentId",
    converted: { sealed: sealedJson },
    sealedFor: `"ownerId"`,
    erasure: "delete",
  },
  AuditRecord: {
    rows: "subject = $auditSubject",
    exported: "id at organizationId subcontractor role operation purpose campaignId leaseId released refused reasons",
    withheld: {
      "recipientId grantIds": "They name the asker. A shopper who asks another's wallet is there by a sealed id.",
      "subject position": "The sealed id, and a count of everyone's records.",
    },
    erasure: { keptBecause: "The log cannot be changed. It holds no value, and its sealed id then leads nowhere." },
  },
  Erasure: {
    rows: BY_SHOPPER_ID,
    exported: "shopperId accountEndedAt dueAt listed",
    erasure: { keptBecause: "It is the request itself, which the last pass deletes." },
  },

  ListedErasure: exempt(
    "It has only the sealed id of a shopper who is gone, so that a restore can erase them again.",
    "sealedId at",
  ),
  PublicRecord: exempt(
    "A copy of a supplier's own records, which follows the supplier. Only a link ties one to a shopper.",
    "systemId id sealed claimHash keys",
  ),
  Alert: exempt(WORKERS, "id kind openKey message raisedAt closedAt campaignId workerId overrideId agreementId"),
  Assignment: exempt(WORKERS, "campaignId workerId role"),
  Worker: exempt(WORKERS, "id name suspendedAt reinstatedAt"),

  Agreement: impersonal("id organizationId text partnerSignature chainSignature signedAt endedAt conflicts"),
  AuditCheckpoint: impersonal("id jws"),
  AuditNode: impersonal("level index hash"),
  IdentificationSystem: impersonal("id properties source url sealedToken grantId dueAt copiedAt records problem"),
  Import: impersonal("id scope startedAt rejected"),
  MatchingSettings: impersonal("id settings"),
  Standing: impersonal("organizationId kind trusted document"),
  Term: impersonal("ownerId kind id label broader sameAs ranges"),
  WalletAgent: impersonal("id organizationId name description needs"),
} satisfies Tables<Prisma.ModelName>;

import type { Prisma } from "../../../generated/prisma/identity/client.ts";
import {
  childRowsOf,
  exempt,
  impersonal,
  rateLimits,
  sealedText,
  type Tables,
} from "../../../platform/own-data/declaration.ts";

const OF_ACCOUNT = `"accountId" = $shopper`;
const OF_SESSIONS = childRowsOf("sessionId", "Session", OF_ACCOUNT);
const SECRET = "It protects the account.";
const CLUBS_OWN = "A hosted organisation's own records of its members, which are tied to no account.";

export const TABLES = {
  // A rate limit on an IP address is keyed by a hash of that address, and belongs to no account.
  RateLimit: rateLimits(`ARRAY[$shopper, (SELECT "emailHash" FROM "Account" WHERE id = $shopper)]`),
  AccessToken: {
    rows: OF_SESSIONS,
    exported: "sessionId expiresAt",
    withheld: { hash: SECRET, "tillId grantId": "Null for a shopper." },
    erasure: "delete",
  },
  RefreshToken: { rows: OF_SESSIONS, exported: "sessionId used", withheld: { hash: SECRET }, erasure: "delete" },
  Session: { rows: OF_ACCOUNT, exported: "id accountId expiresAt", erasure: "delete" },
  MailedLink: {
    rows: OF_ACCOUNT,
    exported: "accountId purpose expiresAt sendAt",
    withheld: { id: SECRET },
    erasure: "delete",
  },
  Account: {
    rows: "id = $shopper",
    exported: "id kind emailVerified disabledAt",
    converted: { sealedEmail: sealedText },
    sealedFor: `"emailHash"`,
    withheld: {
      passwordHash: SECRET,
      "emailHash providerSubject": "Keyed hashes, by which the account is found.",
      "name storeId": "Null for a shopper.",
    },
    erasure: "delete",
  },

  Event: exempt("A shopper's tokens are revoked by the id of a session that is gone.", "id topic position payload at"),
  Member: exempt(
    CLUBS_OWN,
    "id organizationId number sealedName nameWords tier suspended codeHash codeExpiresAt keyHash proofId proofExpiresAt revision",
  ),
  ImportRow: exempt(CLUBS_OWN, "importId position row"),

  Authority: impersonal("id rootPublicKey sealedRootKey sealedControllerKey rootGrant"),
  Contract: impersonal("id organizationId tier rights limits startsAt endsAt publicKey chain"),
  CopiedProduct: impersonal("handle gtin fields"),
  Grant: impersonal("id organizationId lineage jws seenAt revokedAt retiredAt contractId"),
  Import: impersonal("id scope startedAt rejected"),
  Organization: impersonal("id name color logo"),
  StoredSupergraph: impersonal("key sdl storedAt"),
  Subgraph: impersonal("handle name organizationId copyDueAt copiedAt copyProblem"),
  SubgraphVersion: impersonal("id handle number url schema notes state public reason publishedAt decidedAt"),
  Tier: impersonal("handle name rights limits chosenRegions"),
  Till: impersonal("id name storeId secretHash disabledAt"),
  UsedProof: impersonal("id expiresAt"),
} satisfies Tables<Prisma.ModelName>;

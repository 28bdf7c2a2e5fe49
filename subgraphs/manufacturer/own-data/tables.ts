// No row here is tied to a shopper's account, so this subgraph takes no part in an export or an erasure.
import type { Prisma } from "../../../generated/prisma/manufacturer/client.ts";
import { type ExemptTable, exempt, impersonal } from "../../../platform/own-data/declaration.ts";

const BRANDS_OWN = "A brand's own records of its customers, which the brand exports and erases.";

export const TABLES = {
  Person: exempt(BRANDS_OWN, "organizationId id sealedValues releasedTo claimHash"),
  Registration: exempt(BRANDS_OWN, "organizationId personId gtin registeredOn warrantyUntil"),
  ImportRow: exempt(BRANDS_OWN, "importId position row"),

  Agent: impersonal("holderId publicKey sealedKey chain status cursor runnerId leasedUntil"),
  BrandServer: impersonal("organizationId url grantId dueAt refreshedAt problem"),
  CopiedContent: impersonal("gtin organizationId description specs"),
  Import: impersonal("id scope startedAt rejected"),
  ProductContent: impersonal("gtin description specs copiedFrom"),
} satisfies Record<Prisma.ModelName, ExemptTable>;

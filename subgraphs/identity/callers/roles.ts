import type { AccountKind } from "../../../generated/prisma/identity/client.ts";
import type { Right } from "../../../generated/schema/types.ts";

/** The rights of accounts and tills. Partners get theirs from grants. Staff and tills are also limited to one store. */
export const RIGHTS_OF: Record<AccountKind | "GUEST" | "TILL", Right[]> = {
  SHOPPER: ["SHOP", "OWN_DATA_MANAGE", "WALLETS_USE", "OWN_ACCOUNT_MANAGE"],
  GUEST: ["SHOP", "OWN_ACCOUNT_MANAGE"],
  STAFF: ["ADVICE_GIVE", "INTENTS_READ", "PROFILES_READ", "WALLETS_USE", "OWN_ACCOUNT_MANAGE"],
  TILL: ["BASKETS_SETTLE"],
  ADMIN: [
    "OWN_ACCOUNT_MANAGE",
    "INTENTS_READ",
    "OFFERS_PUBLISH",
    "OFFERS_READ",
    "VISITS_READ",
    "PROFILES_READ",
    "STORES_MANAGE",
    "CATALOGUE_MANAGE",
    "CAMPAIGNS_MANAGE",
    "SHOPPERS_MANAGE",
    "ACCOUNTS_MANAGE",
    "PARTNERS_MANAGE",
    "GRANTS_REVOKE",
    "AUDIT_READ",
    "LEDGER_READ",
    "PRIVACY_MANAGE",
    "WALLETS_USE",
  ],
};

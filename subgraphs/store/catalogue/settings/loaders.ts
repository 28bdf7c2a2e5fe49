import { coalesced, sharedLoader } from "../../../../platform/subgraph/loaders.ts";
import type { Loader } from "../../runtime.ts";
import { storeTimeZones } from "../stores/stores.ts";
import { offerSettings } from "./settings.ts";

/** Whether a partner's campaign needs the retailer's approval. */
export const loadApprovalRequired: Loader<boolean, void> = sharedLoader(({ sql }) =>
  coalesced(async () => (await sql.$executeRaw`SELECT FROM "OfferSettings" WHERE id = 1 AND "approvalRequired"`) > 0),
);

/** The retailer's settings, and the time zones of all its stores. */
export const loadRetailerSettings: Loader<{ approvalRequired: boolean; timeZones: string[] }, void> = sharedLoader(
  ({ db }) => coalesced(async () => ({ ...(await offerSettings(db)), timeZones: await storeTimeZones(db) })),
);

import type { Organization } from "../../../generated/prisma/identity/client.ts";
import type { Caller } from "../../../platform/access/caller.ts";
import { emailOf } from "../accounts/accounts/emails.ts";
import { loadOrganization } from "../organizations/loaders.ts";
import type { Runtime } from "../runtime.ts";

interface Viewer extends Pick<Caller, "kind" | "rights"> {
  id: string | null;
  name: string | undefined;
  email: string | null;
  emailVerified: boolean;
  store: { id: string } | null;
  organization: Organization | null;
}

/** What a caller is told about themselves. */
export async function describeViewer(runtime: Runtime, caller: Caller): Promise<Viewer> {
  const { db } = runtime;
  const { kind, id, rights, organizationId, sessionId, hops } = caller;
  const account = sessionId ? await db.account.findUnique({ where: { id } }) : null;
  const till = kind === "TILL" ? await db.till.findUnique({ where: { id } }) : null;
  const storeId = (account ?? till)?.storeId;
  return {
    kind,
    id: id || null,
    rights,
    name: (account ?? till)?.name ?? hops.at(-1)?.holder,
    email: account && emailOf(runtime, account),
    emailVerified: account?.emailVerified ?? false,
    store: storeId ? { id: storeId } : null,
    organization: organizationId ? await loadOrganization(runtime, organizationId) : null,
  };
}

import {
  type MemberBenefitFragment,
  MemberLinkDocument,
  MemberStandingDocument,
} from "../../../generated/operations/web.ts";
import { anonymous } from "../../api/connection.ts";
import { act } from "../../api/use-action.ts";
import { Stored } from "../../ui/stored.ts";

/** A membership on this phone. The store has no record of it, and an issuer is never sent the shopper's token. */
export interface Link {
  organizationId: string;
  name: string;
  memberKey: string;
  /** Of an outside issuer. */
  proofUrl?: string;
  tier: string | null;
  suspended: boolean;
}

export const LINKS = new Stored<Link[]>("memberships", []);

export function saveLink(link: Link): void {
  const others = LINKS.get().filter(({ organizationId }) => organizationId !== link.organizationId);
  LINKS.set([...others, link].sort((a, b) => a.name.localeCompare(b.name)));
}

export function unlink({ organizationId }: Link): void {
  LINKS.set(LINKS.get().filter((link) => link.organizationId !== organizationId));
}

export function isFor({ organization, tiers }: MemberBenefitFragment, link: Link): boolean {
  return (
    organization.id === link.organizationId &&
    !link.suspended &&
    (tiers.length === 0 || tiers.includes(link.tier ?? ""))
  );
}

export async function linkHosted(code: string): Promise<void> {
  const { memberKey, standing } = await act(anonymous, MemberLinkDocument, { input: { code } });
  if (!memberKey || !standing) return;
  const { organization, tier, suspended } = standing;
  saveLink({ organizationId: organization.id, name: organization.name, memberKey, tier: tier ?? null, suspended });
}

/** An outside issuer tells the tier only in a proof, so it is asked again only for a link that it had refused. */
export async function refreshLinks(): Promise<void> {
  await Promise.allSettled(
    LINKS.get().map(async (link) => {
      if (link.proofUrl) return link.suspended && (await import("./proofs.ts")).fetchProof(link);
      const { data } = await anonymous.query({
        query: MemberStandingDocument,
        variables: { memberKey: link.memberKey },
        fetchPolicy: "no-cache",
      });
      const standing = data?.memberStanding;
      return standing
        ? saveLink({ ...link, tier: standing.tier ?? null, suspended: standing.suspended })
        : data && unlink(link);
    }),
  );
}

import { type MemberBenefitFragment, MemberLinkDocument } from "../../../generated/operations/web.ts";
import { anonymous } from "../../api/anonymous.ts";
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

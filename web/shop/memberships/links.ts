import { type MemberBenefitFragment, MemberLinkDocument } from "../../../generated/operations/web.ts";
import { anonymousClient } from "../../api/anonymous.ts";
import { runMutation } from "../../api/use-action.ts";
import { Stored } from "../../ui/stored.ts";

/**
 * A membership linked to this phone. The store has no record of it, and the issuer is never sent the shopper's token.
 */
export interface MembershipLink {
  organizationId: string;
  name: string;
  memberKey: string;
  /** Where to fetch proofs. Set only for an outside issuer. */
  proofUrl?: string;
  tier: string | null;
  suspended: boolean;
}

export const LINKS = new Stored<MembershipLink[]>("memberships", []);

export function saveLink(link: MembershipLink): void {
  const others = LINKS.get().filter(({ organizationId }) => organizationId !== link.organizationId);
  LINKS.set([...others, link].sort((a, b) => a.name.localeCompare(b.name)));
}

export function unlink({ organizationId }: MembershipLink): void {
  LINKS.set(LINKS.get().filter((link) => link.organizationId !== organizationId));
}

export function appliesToLink({ organization, tiers }: MemberBenefitFragment, link: MembershipLink): boolean {
  return (
    organization.id === link.organizationId &&
    !link.suspended &&
    (tiers.length === 0 || tiers.includes(link.tier ?? ""))
  );
}

export async function linkHosted(code: string): Promise<void> {
  const { memberKey, standing } = await runMutation(anonymousClient, MemberLinkDocument, { input: { code } });
  if (!memberKey || !standing) return;
  const { organization, tier, suspended } = standing;
  saveLink({ organizationId: organization.id, name: organization.name, memberKey, tier: tier ?? null, suspended });
}

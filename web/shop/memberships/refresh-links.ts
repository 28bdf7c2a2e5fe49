import { MemberStandingDocument } from "../../../generated/operations/web.ts";
import { anonymousClient } from "../../api/anonymous.ts";
import { LINKS, saveLink, unlink } from "./links.ts";

/**
 * Updates the tier and suspension of each linked membership. An outside issuer reports these only by issuing a proof,
 * so it is asked only about a link that is suspended.
 */
export async function refreshLinks(): Promise<void> {
  await Promise.allSettled(
    LINKS.get().map(async (link) => {
      if (link.proofUrl) return link.suspended && (await import("./proofs.ts")).fetchProof(link);
      const { data } = await anonymousClient.query({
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

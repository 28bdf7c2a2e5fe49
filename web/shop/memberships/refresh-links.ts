import { MemberStandingDocument } from "../../../generated/operations/web.ts";
import { anonymousClient } from "../../api/anonymous.ts";
import { LINKS, saveLink, unlink } from "./links.ts";

/** An outside issuer tells the tier only in a proof, so it is asked again only for a link that it had refused. */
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

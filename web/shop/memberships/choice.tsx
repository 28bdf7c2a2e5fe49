// Works out on the phone which of the shopper's memberships gives the lowest price.
import { useApolloClient, useQuery } from "@apollo/client/react";
import { type ReactNode, useEffect } from "react";
import {
  type BasketLineInput,
  BasketOptionsDocument,
  type BasketOptionsQuery,
  type QuoteFragment,
} from "../../../generated/operations/web.ts";
import { formatMoney } from "../../ui/format.ts";
import { Badge, type Query } from "../../ui/states.tsx";
import { useStored } from "../../ui/stored.ts";
import { useBasket } from "../basket/use-basket.ts";
import { LINKS, type MembershipLink } from "./links.ts";
import { useBenefitNews } from "./news.tsx";
import { refreshLinks } from "./refresh-links.ts";

type Price = Pick<QuoteFragment, "total" | "rebate">;

/** The basket's price with one membership. Without `link`, the price with no membership. */
interface Candidate extends Price {
  link?: MembershipLink;
  /** Whether to disclose the member's tier, which is done only if it lowers the cost. */
  withTier?: boolean;
}

export interface MembershipChoice {
  quote: QuoteFragment;
  /** Sorted by cost, lowest first. */
  candidates: Candidate[];
  chosen: Candidate;
  choose(candidate: Candidate): void;
  /** Fetches a proof for the chosen membership, and presents it to the store. */
  present(): Promise<void>;
}

const costOf = ({ total, rebate }: Price): number => total.minor - rebate.minor;
const idOf = ({ link }: Candidate): string => link?.organizationId ?? "none";

/** On a tie, "no membership" comes first, because the store need not learn of a membership that saves nothing. */
function candidatesIn(
  { quote, options }: BasketOptionsQuery["basketOptions"],
  links: readonly MembershipLink[],
): Candidate[] {
  const memberCandidates = links.flatMap((link) => {
    const [plain, tiered] = [null, link.tier].map((tier) =>
      options.find((option) => option.organizationId === link.organizationId && option.tier === tier),
    );
    if (!plain || link.suspended) return [];
    return [tiered && costOf(tiered) < costOf(plain) ? { ...tiered, link, withTier: true } : { ...plain, link }];
  });
  return [{ total: quote.total, rebate: quote.rebate }, ...memberCandidates].sort((a, b) => costOf(a) - costOf(b));
}

export function useMembershipChoice(visitId: string, lines: BasketLineInput[]): Query<MembershipChoice> {
  const apollo = useApolloClient();
  const links = useStored(LINKS);
  const basket = useBasket(visitId);
  const query = useQuery(BasketOptionsDocument, { variables: { input: { visitId, lines } }, fetchPolicy: "no-cache" });
  useBenefitNews(() => query.refetch());
  useEffect(() => void refreshLinks(), []);

  const priced = (query.error ? undefined : (query.data ?? query.previousData))?.basketOptions;
  const candidates = priced ? candidatesIn(priced, links) : [];
  const chosen = candidates.find((candidate) => idOf(candidate) === basket.membership) ?? candidates[0];
  const data = priced &&
    chosen && {
      quote: priced.quote,
      candidates,
      chosen,
      choose: (candidate: Candidate) => basket.choose(idOf(candidate)),
      present: async () =>
        chosen.link && (await import("./proofs.ts")).present(apollo, visitId, chosen.link, chosen.withTier ?? false),
    };
  return { data, error: query.error, refetch: () => query.refetch() };
}

export function Candidates({ candidates, chosen, choose }: MembershipChoice): ReactNode {
  if (candidates.length < 2) return null;
  return (
    <fieldset className="card stack tight">
      <legend className="visually-hidden">Membership</legend>
      {candidates.map((candidate, rank) => (
        <label key={idOf(candidate)} className="check line-link">
          <input type="radio" name="membership" checked={candidate === chosen} onChange={() => choose(candidate)} />
          <span className="grow">
            {candidate.link?.name ?? "No membership"} {rank === 0 && candidate.link && <Badge tone="good">Best</Badge>}
            {candidate.rebate.minor > 0 && (
              <small className="muted block">and {formatMoney(candidate.rebate)} back later</small>
            )}
          </span>
          <span className="figure">{formatMoney(candidate.total)}</span>
        </label>
      ))}
    </fieldset>
  );
}

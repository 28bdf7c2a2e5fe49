import { Sparkles } from "lucide-react";
import { type ReactNode, useState } from "react";
import { type MemberBenefitFragment, MemberBenefitNewsDocument } from "../../../generated/operations/web.ts";
import { useFeed } from "../../api/use-feed.ts";
import { formatPeriod } from "../../ui/format.ts";
import { useStored } from "../../ui/stored.ts";
import { appliesToLink, LINKS } from "./links.ts";

/** Receives every organisation's new benefits, and filters them on the phone by the shopper's memberships. */
export function useBenefitNews(onNews: (benefit: MemberBenefitFragment) => unknown): void {
  const links = useStored(LINKS);
  useFeed(MemberBenefitNewsDocument, links.length > 0 ? {} : null, {
    onEvent: ({ benefit }) => void (links.some((link) => appliesToLink(benefit, link)) && onNews(benefit)),
  });
}

export function BenefitNews(): ReactNode {
  const [news, setNews] = useState<MemberBenefitFragment>();
  useBenefitNews(setNews);
  return (
    <div role="status" hidden={!news}>
      {news && (
        <p className="notice">
          <Sparkles size={18} />
          <span>
            New from {news.organization.name}: <strong>{news.title}</strong>. {formatPeriod(news)}
          </span>
          <button type="button" className="button small quiet" onClick={() => setNews(undefined)}>
            OK
          </button>
        </p>
      )}
    </div>
  );
}

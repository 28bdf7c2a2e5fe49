import { useQuery } from "@apollo/client/react";
import type { ReactNode } from "react";
import {
  type RecommendationReason,
  RecommendationsDocument,
  RecommendationsOnDocument,
  RecommendationsSetDocument,
} from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { ActionButton } from "../ui/action-button.tsx";
import { Suggestions } from "./suggestions.tsx";

const REASONS: Record<RecommendationReason, string> = {
  BOUGHT_BEFORE: "You buy it often.",
  BOUGHT_TOGETHER: "It goes with what you have bought.",
  OWN_BRAND: "From a brand that you buy.",
  POPULAR: "Popular with other shoppers.",
};

export function Recommendations(): ReactNode {
  const recommendations = useQuery(RecommendationsDocument, { fetchPolicy: "no-cache" }).data?.recommendations ?? [];
  return (
    <Suggestions
      title="You might like"
      suggestions={recommendations
        .slice(0, 3)
        .map(({ product, reason }) => ({ title: product.name, reason: REASONS[reason], product }))}
    />
  );
}

export function RecommendationsSwitch(): ReactNode {
  const { data, refetch } = useQuery(RecommendationsOnDocument, { fetchPolicy: "no-cache" });
  const set = useAction(RecommendationsSetDocument);
  return (
    data && (
      <ActionButton variant="wide" run={() => set({ input: { on: !data.recommendationsOn } }).then(() => refetch())}>
        Turn recommendations {data.recommendationsOn ? "off" : "on"}
      </ActionButton>
    )
  );
}

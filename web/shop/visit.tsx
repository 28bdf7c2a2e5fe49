import { useApolloClient, useQuery } from "@apollo/client/react";
import { createContext, type ReactNode, useCallback, useContext, useEffect } from "react";
import {
  AdviceResponsesDocument,
  CurrentVisitDocument,
  type CurrentVisitQuery,
  OffersDocument,
  type VisitFragment,
  VisitOffersFragmentDoc,
  VisitStartDocument,
} from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { useFeed } from "../api/use-feed.ts";
import { Loaded, Reconnecting } from "../ui/states.tsx";
import { usePositionReports } from "./position.ts";
import { useVisitRefresh } from "./use-visit-refresh.ts";

interface VisitState {
  visit: VisitFragment | null;
  /** The latest visit, open or not. */
  last: CurrentVisitQuery["myVisits"]["nodes"][number] | undefined;
  checkIn(storeId: string): Promise<unknown>;
  refresh(): Promise<unknown>;
}

const Context = createContext<VisitState | null>(null);

/** Keeps the open visit up to date, whichever screen is showing. */
export function VisitProvider({ autoCheckIn, children }: { autoCheckIn?: string; children: ReactNode }): ReactNode {
  const { cache } = useApolloClient();
  const query = useQuery(CurrentVisitDocument, { errorPolicy: "all" });
  // Apollo refetches the query if a field goes missing from the cache. Keep showing the old data meanwhile.
  const data = query.data ?? query.previousData;
  const visit = data?.currentVisit ?? null;

  const start = useAction(VisitStartDocument);
  const { refresh, isFailing } = useVisitRefresh();
  const checkIn = useCallback((storeId: string) => start({ storeId }).then(refresh), [start, refresh]);

  const feedVariables = visit && { visitId: visit.id };
  const down = useFeed(OffersDocument, feedVariables, {
    onEvent: ({ offer }) =>
      cache.writeFragment({
        id: `Visit:${visit?.id}`,
        fragment: VisitOffersFragmentDoc,
        fragmentName: "VisitOffers",
        data: { offers: [offer] },
      }),
    onEnd: refresh,
  });
  useFeed(AdviceResponsesDocument, feedVariables, {
    // The cache updates a known request by itself. A request made on another device has to be fetched.
    onEvent: ({ request }) => void (visit?.adviceRequests.some(({ id }) => id === request.id) || refresh()),
  });
  usePositionReports(visit);

  const isCheckedOut = data !== undefined && visit === null;
  useEffect(() => {
    if (autoCheckIn && isCheckedOut) checkIn(autoCheckIn).catch(() => undefined);
  }, [autoCheckIn, isCheckedOut, checkIn]);

  return (
    <Loaded query={{ ...query, data }}>
      {({ myVisits }) => (
        <Context value={{ visit, last: myVisits.nodes[0], checkIn, refresh }}>
          <Reconnecting down={down || isFailing} />
          {children}
        </Context>
      )}
    </Loaded>
  );
}

export function useVisit(): VisitState {
  const visitState = useContext(Context);
  if (!visitState) throw new Error("This component belongs inside <VisitProvider>.");
  return visitState;
}

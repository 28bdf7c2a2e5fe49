import { useApolloClient } from "@apollo/client/react";
import { useCallback, useRef } from "react";
import { CurrentVisitDocument } from "../../generated/operations/web.ts";

/**
 * Gives a function that reads the visit again into the cache. If it fails, what is known stays on the screen.
 * Apollo's `refetch` would hide every other change until its answer comes, and would apply answers in the order of arrival.
 */
export function useVisitRefresh(): () => Promise<void> {
  const apollo = useApolloClient();
  const latest = useRef({ sent: 0, applied: 0 });
  return useCallback(async () => {
    const number = ++latest.current.sent;
    const answer = await apollo
      .query({ query: CurrentVisitDocument, fetchPolicy: "no-cache", errorPolicy: "all" })
      .catch(() => undefined);
    if (!answer?.data || number < latest.current.applied) return;
    latest.current.applied = number;
    apollo.writeQuery({ query: CurrentVisitDocument, data: answer.data });
  }, [apollo]);
}

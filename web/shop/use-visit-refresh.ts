import { useApolloClient } from "@apollo/client/react";
import { useCallback, useEffect, useRef, useState } from "react";
import { CurrentVisitDocument } from "../../generated/operations/web.ts";

const RETRY_AFTER_MS = 2000;

/**
 * `refresh` reloads the visit into the cache. If that fails, the old data stays on the screen until a retry succeeds.
 * Apollo's `refetch` is not used, because it hides other cache changes until its response arrives, and applies
 * responses in the order of arrival.
 */
export function useVisitRefresh(): { refresh(): Promise<void>; isFailing: boolean } {
  const apollo = useApolloClient();
  const latest = useRef({ sent: 0, applied: 0 });
  const [failures, setFailures] = useState(0);

  const refresh = useCallback(async () => {
    const requestNumber = ++latest.current.sent;
    const answer = await apollo
      .query({ query: CurrentVisitDocument, fetchPolicy: "no-cache", errorPolicy: "all" })
      .catch(() => undefined);
    if (requestNumber < latest.current.applied) return;
    if (!answer?.data) return setFailures((count) => count + 1);
    latest.current.applied = requestNumber;
    if (requestNumber === latest.current.sent) setFailures(0);
    apollo.writeQuery({ query: CurrentVisitDocument, data: answer.data });
  }, [apollo]);

  useEffect(() => {
    if (failures === 0) return;
    const retry = setTimeout(refresh, RETRY_AFTER_MS);
    return () => clearTimeout(retry);
  }, [failures, refresh]);

  return { refresh, isFailing: failures > 0 };
}

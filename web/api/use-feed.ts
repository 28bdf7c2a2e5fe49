import { CombinedGraphQLErrors, type OperationVariables, type TypedDocumentNode } from "@apollo/client";
import { useEffect, useEffectEvent, useState } from "react";
import { useConnection } from "./connected.tsx";

const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 5000;

export interface FeedHandlers<Event> {
  onEvent?(event: Event): void;
  /** The socket is open, for the first time or again. */
  onConnected?(): void;
  /** The server has no more to send. */
  onEnd?(): void;
}

/**
 * Follows a subscription whose field is aliased `event`, and after any break resumes from the last cursor. Null variables
 * pause it. Returns whether the connection is down just now.
 */
export function useFeed<Event extends { cursor: string }, Variables extends OperationVariables>(
  query: TypedDocumentNode<{ event: Event }, Variables>,
  variables: NoInfer<Variables> | null,
  handlers: FeedHandlers<Event>,
): boolean {
  const { apollo, socket } = useConnection();
  const [down, setDown] = useState(false);
  const latest = useEffectEvent(() => handlers);
  const key = JSON.stringify(variables);

  useEffect(() => {
    const given = JSON.parse(key) as Variables | null;
    if (!given) return;
    let start: { after?: string | null } = {};
    let wait = FIRST_RETRY_MS;
    let stop = (): void => undefined;

    function follow(fixed: Variables): void {
      let failed = false;
      const subscription = apollo
        .subscribe({ query, variables: { ...fixed, ...start }, errorPolicy: "all" })
        .subscribe({
          next({ data, error }) {
            // On a page that has had no event for the whole retention period.
            if (CombinedGraphQLErrors.is(error) && error.errors[0]?.extensions?.code === "CURSOR_EXPIRED")
              start = { after: null };
            failed = !data?.event;
            if (!data?.event) return;
            start = { after: data.event.cursor };
            wait = FIRST_RETRY_MS;
            latest().onEvent?.(data.event);
          },
          complete() {
            if (!failed) return latest().onEnd?.();
            setDown(true);
            const retry = setTimeout(() => follow(fixed), wait);
            wait = Math.min(2 * wait, LONGEST_RETRY_MS);
            stop = () => clearTimeout(retry);
          },
        });
      stop = () => subscription.unsubscribe();
    }

    const stopListening = socket.on("connected", () => {
      setDown(false);
      latest().onConnected?.();
    });
    follow(given);
    return () => {
      stopListening();
      stop();
      setDown(false);
    };
  }, [apollo, socket, query, key]);

  return down;
}

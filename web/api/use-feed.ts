import { CombinedGraphQLErrors, type OperationVariables, type TypedDocumentNode } from "@apollo/client";
import { useEffect, useEffectEvent, useState } from "react";
import { useConnection } from "./connected.tsx";

const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 5000;

export interface FeedHandlers<Event> {
  onEvent?(event: Event): void;
  /** Called each time that the socket opens, including reconnections. */
  onConnected?(): void;
  /** Called when the server completes the subscription. */
  onEnd?(): void;
}

/**
 * Runs a subscription whose field is aliased `event`, and resumes from the last cursor after a failure. Passing null
 * for `variables` pauses it. Returns true while the connection is down.
 */
export function useFeed<Event extends { cursor: string }, Variables extends OperationVariables>(
  query: TypedDocumentNode<{ event: Event }, Variables>,
  variables: NoInfer<Variables> | null,
  handlers: FeedHandlers<Event>,
): boolean {
  const { apollo, socket } = useConnection();
  const [isDown, setDown] = useState(false);
  const latestHandlers = useEffectEvent(() => handlers);
  const variablesJson = JSON.stringify(variables);

  useEffect(() => {
    const parsedVariables = JSON.parse(variablesJson) as Variables | null;
    if (!parsedVariables) return;
    let resumeFrom: { after?: string | null } = {};
    let retryDelayMs = FIRST_RETRY_MS;
    let stop = (): void => undefined;

    function subscribe(baseVariables: Variables): void {
      let failed = false;
      const subscription = apollo
        .subscribe({ query, variables: { ...baseVariables, ...resumeFrom }, errorPolicy: "all" })
        .subscribe({
          next({ data, error }) {
            // The cursor expires if the page gets no event for the whole retention period. Start again without one.
            if (CombinedGraphQLErrors.is(error) && error.errors[0]?.extensions?.code === "CURSOR_EXPIRED")
              resumeFrom = { after: null };
            failed = !data?.event;
            if (!data?.event) return;
            resumeFrom = { after: data.event.cursor };
            retryDelayMs = FIRST_RETRY_MS;
            latestHandlers().onEvent?.(data.event);
          },
          complete() {
            if (!failed) return latestHandlers().onEnd?.();
            setDown(true);
            const retry = setTimeout(() => subscribe(baseVariables), retryDelayMs);
            retryDelayMs = Math.min(2 * retryDelayMs, LONGEST_RETRY_MS);
            stop = () => clearTimeout(retry);
          },
        });
      stop = () => subscription.unsubscribe();
    }

    const stopListening = socket.on("connected", () => {
      setDown(false);
      latestHandlers().onConnected?.();
    });
    subscribe(parsedVariables);
    return () => {
      stopListening();
      stop();
      setDown(false);
    };
  }, [apollo, socket, query, variablesJson]);

  return isDown;
}

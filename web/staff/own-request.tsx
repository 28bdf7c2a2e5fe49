import type { ReactNode } from "react";
import {
  AdviceAcceptDocument,
  AdviceArriveDocument,
  AdviceCompleteDocument,
  AdviceDeclineDocument,
  type FloorQuery,
} from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { ActionButton } from "../ui/action-button.tsx";
import { formatMinutes } from "../ui/format.ts";
import { useNow } from "../ui/use-now.ts";
import { Briefing } from "./briefing.tsx";

export type Request = FloorQuery["adviceQueue"][number];

/** What the staff member does next, in each state of a request that is theirs. */
const STEPS = {
  ASSIGNED: { heading: "A shopper needs help", next: "Accept", mutation: AdviceAcceptDocument },
  ACCEPTED: { heading: "The shopper is expecting you", next: "I have arrived", mutation: AdviceArriveDocument },
  ARRIVED: { heading: "You are with the shopper", next: "Complete", mutation: AdviceCompleteDocument },
};

export function OwnRequest({ request, refresh }: { request: Request; refresh(): Promise<unknown> }): ReactNode {
  const { id: requestId, state, askedAt, answerBy, product } = request;
  const step = state === "ASSIGNED" || state === "ACCEPTED" ? STEPS[state] : STEPS.ARRIVED;
  const advance = useAction(step.mutation);
  const decline = useAction(AdviceDeclineDocument);
  const now = useNow();

  return (
    <>
      <section className="card tinted spread wrap" aria-label="Your request">
        <div className="stack tight">
          <p className="eyebrow">{step.heading}</p>
          <h2>{product.name}</h2>
          <p className="small" aria-live="off">
            {product.category && `${product.category.name} · `}Asked {formatMinutes(now - Date.parse(askedAt))} ago
            {answerBy && ` · Reassigned in ${Math.max(0, Math.round((Date.parse(answerBy) - now) / 1000))} s`}
          </p>
        </div>
        <div className="row">
          {state !== "ARRIVED" && (
            <ActionButton run={() => decline({ requestId }).finally(refresh)}>Decline</ActionButton>
          )}
          <ActionButton variant="primary" run={() => advance({ requestId }).finally(refresh)}>
            {step.next}
          </ActionButton>
        </div>
      </section>
      {state !== "ASSIGNED" && <Briefing key={requestId} requestId={requestId} />}
    </>
  );
}

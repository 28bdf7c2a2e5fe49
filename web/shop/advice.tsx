import { MessageCircleQuestionMark, Star } from "lucide-react";
import type { ReactNode } from "react";
import {
  AdviceAskDocument,
  AdviceCancelDocument,
  type AdviceFragment,
  AdviceRateDocument,
  type AdviceState,
  type VisitFragment,
} from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { ActionButton } from "../ui/action-button.tsx";
import { formatMinutes, plural } from "../ui/format.ts";
import { useNow } from "../ui/use-now.ts";
import { SharedWithStaff } from "./sharing.tsx";
import { useVisit } from "./visit.tsx";

const STATES_BEFORE_ARRIVAL: readonly AdviceState[] = ["WAITING", "ASSIGNED", "ACCEPTED"];

export function AskForAdvice({ visit, barcode }: { visit: VisitFragment; barcode: string }): ReactNode {
  const { refresh } = useVisit();
  const ask = useAction(AdviceAskDocument);
  const [latest] = visit.adviceRequests;
  const open = latest && [...STATES_BEFORE_ARRIVAL, "ARRIVED"].includes(latest.state);

  return (
    <>
      <AdviceStatus request={open || latest?.product.gtin === barcode ? latest : undefined} />
      {!open && (
        <div className="card stack">
          <ActionButton variant="wide" run={() => ask({ input: { visitId: visit.id, barcode } }).then(refresh)}>
            <MessageCircleQuestionMark size={20} /> Ask for help
          </ActionButton>
          <details className="small">
            <summary>What the staff member can see about you</summary>
            <SharedWithStaff />
          </details>
        </div>
      )}
    </>
  );
}

export function AdviceStatus({ request }: { request: AdviceFragment | undefined }): ReactNode {
  const cancel = useAction(AdviceCancelDocument);
  const now = useNow();
  if (!request || request.state === "CANCELLED") return null;
  const { id: requestId, state, expectedAt, product } = request;

  return (
    <section className="card tinted stack" aria-label="Help">
      <div className="stack tight" role="status">
        <strong>{headline(request)}</strong>
        <p className="small">
          {expectedAt && STATES_BEFORE_ARRIVAL.includes(state)
            ? `Expect help in about ${formatMinutes(Date.parse(expectedAt) - now)}, at the ${product.name}.`
            : product.name}
        </p>
      </div>
      {STATES_BEFORE_ARRIVAL.includes(state) && (
        <ActionButton variant="small" run={() => cancel({ requestId })}>
          I no longer need help
        </ActionButton>
      )}
      {state === "COMPLETED" && <Rating request={request} />}
    </section>
  );
}

function headline({ state, place, adviser, rating }: AdviceFragment): string {
  const name = adviser?.name ?? "Someone";
  const headlines: Record<AdviceState, string> = {
    WAITING: place && place > 1 ? `You are number ${place} in the queue` : "You are next in the queue",
    ASSIGNED: `We are asking ${name}`,
    ACCEPTED: `${name} is on the way`,
    ARRIVED: `${name} is with you`,
    COMPLETED: rating ? "Thank you for your rating" : `How was ${name}'s help?`,
    CANCELLED: "",
    UNSERVED: "Sorry, nobody is on duty now. Please ask at the till.",
  };
  return headlines[state];
}

function Rating({ request }: { request: AdviceFragment }): ReactNode {
  const rate = useAction(AdviceRateDocument);
  return (
    <div className="row">
      {[1, 2, 3, 4, 5].map((rating) => (
        <ActionButton
          key={rating}
          variant="quiet small"
          label={plural(rating, "star")}
          run={() => rate({ input: { requestId: request.id, rating } })}
        >
          <Star size={24} fill={rating <= (request.rating ?? 0) ? "currentColor" : "none"} />
        </ActionButton>
      ))}
    </div>
  );
}

import type { ReactNode } from "react";
import type { QuoteFragment } from "../../generated/operations/web.ts";
import { formatMoney } from "./format.ts";
import { Badge } from "./states.tsx";
import { Figure } from "./table.tsx";

/** `itemised` is for a page that shows the lines nowhere else, and that leaves out the offers which do not apply. */
export function Totals({
  quote: { lines, offers, subtotal, total, rebate },
  itemised,
  due = "To pay",
}: {
  quote: QuoteFragment;
  itemised?: boolean;
  due?: string;
}): ReactNode {
  return (
    <section className="card lines" aria-label="Totals">
      {itemised ? (
        lines.map(({ lineId, name, quantity, amount }) => (
          <p key={lineId} className="spread">
            {quantity > 1 && `${quantity} × `}
            {name} <Figure {...amount} />
          </p>
        ))
      ) : (
        <p className="spread">
          Subtotal <Figure {...subtotal} />
        </p>
      )}
      {offers.map(({ code, title, verdict, explanation, value }) =>
        verdict === "APPLIED" ? (
          <p key={code} className="spread">
            {title} <Badge tone="good">{formatMoney(value)}</Badge>
          </p>
        ) : (
          !itemised && (
            <p key={code} className="small muted">
              {explanation}
            </p>
          )
        ),
      )}
      <h2 className="spread">
        {due} <Figure {...total} />
      </h2>
      {rebate.minor > 0 && (
        <p className="small muted">Rebates of {formatMoney(rebate)} are credited after the return period.</p>
      )}
    </section>
  );
}

import type { ReactNode } from "react";
import type { QuoteFragment } from "../../generated/operations/web.ts";
import { formatMoney } from "./format.ts";
import { Badge } from "./states.tsx";
import { MoneyFigure } from "./table.tsx";

/**
 * A quote's totals. With `itemised`, it lists the lines instead of the subtotal, and hides offers that do not apply.
 */
export function Totals({
  quote: { lines, offers, subtotal, credit, due, rebate },
  itemised,
  heading = "To pay",
}: {
  quote: QuoteFragment;
  itemised?: boolean;
  heading?: string;
}): ReactNode {
  return (
    <section className="card lines" aria-label="Totals">
      {itemised ? (
        lines.map(({ lineId, name, quantity, amount }) => (
          <p key={lineId} className="spread">
            {quantity > 1 && `${quantity} × `}
            {name} <MoneyFigure {...amount} />
          </p>
        ))
      ) : (
        <p className="spread">
          Subtotal <MoneyFigure {...subtotal} />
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
      {credit.minor > 0 && (
        <p className="spread">
          Shopper's credit <MoneyFigure {...credit} minor={-credit.minor} />
        </p>
      )}
      <h2 className="spread">
        {heading} <MoneyFigure {...due} />
      </h2>
      {rebate.minor > 0 && (
        <p className="small muted">Rebates of {formatMoney(rebate)} are credited after the return period.</p>
      )}
    </section>
  );
}

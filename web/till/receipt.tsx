import type { ReactNode } from "react";
import type { Money } from "../../domain/money/money.ts";
import type { SaleFragment } from "../../generated/operations/web.ts";
import { Barcode } from "../ui/barcode.tsx";
import { formatDate, formatMoney, formatQuantity, formatTime } from "../ui/format.ts";
import { useRetailerName } from "../ui/retailer.tsx";
import { MoneyFigure } from "../ui/table.tsx";

/** The receipt, as wide as a till roll. It is the only part of the receipt page that is printed. */
export function PrintedReceipt({ sale }: { sale: SaleFragment }): ReactNode {
  const { id, reference, store, at, lines, subtotal, discount, total, credit, due, rebate, refunded, voidedAt } = sale;
  return (
    <article className="receipt stack" aria-label="Printed receipt">
      <header>
        <strong>{useRetailerName()}</strong>
        <p>{store.name}</p>
        <p>{formatTime(at, store.timeZone)}</p>
        {voidedAt && <strong>VOIDED</strong>}
      </header>
      <ul>
        {lines.map(({ lineId, name, decimalQuantity, unit, amount, discounts }) => (
          <li key={lineId}>
            <Row amount={amount}>
              {(unit !== "EACH" || decimalQuantity !== "1") && `${formatQuantity(decimalQuantity, unit)} × `}
              {name}
            </Row>
            {discounts.map(({ offerId, text, amount: off }) => (
              <Row key={offerId} amount={{ ...off, minor: -off.minor }} variant="offer">
                {text}
              </Row>
            ))}
          </li>
        ))}
      </ul>
      <div>
        {discount.minor > 0 && <Row amount={subtotal}>Subtotal</Row>}
        {discount.minor > 0 && <Row amount={discount}>You saved</Row>}
        <Row amount={total} variant="total">
          Total
        </Row>
        {credit.minor > 0 && <Row amount={credit}>Paid with credit</Row>}
        {credit.minor > 0 && <Row amount={due}>Other payment</Row>}
        {refunded.minor > 0 && <Row amount={refunded}>Refunded</Row>}
      </div>
      <footer className="stack tight">
        {rebate.minor > 0 && <p>A rebate of {formatMoney(rebate)} is credited after the return period.</p>}
        {!voidedAt && <p>Returns until {formatDate(sale.returnableUntil, store.timeZone)}</p>}
        <Barcode kind="link" text={id} label="Receipt code" />
        <p>{reference ?? id}</p>
      </footer>
    </article>
  );
}

function Row({ amount, variant = "", children }: { amount: Money; variant?: string; children: ReactNode }): ReactNode {
  return (
    <p className={`spread ${variant}`}>
      <span>{children}</span> <MoneyFigure {...amount} />
    </p>
  );
}

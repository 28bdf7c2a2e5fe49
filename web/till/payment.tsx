import { type ReactNode, useState } from "react";
import { BasketSettleDocument, HoldReleaseDocument, SaleReportDocument } from "../../generated/operations/web.ts";
import { RefusalError, useAction } from "../api/use-action.ts";
import { ActionButton } from "../ui/action-button.tsx";
import { Field } from "../ui/form.tsx";
import { formatMoney, plural } from "../ui/format.ts";
import { afterSale, type Basket, type Payment, unpaidLines } from "./basket.ts";
import { REQUEST_TIMEOUT_MS } from "./request-timeout.ts";
import type { EditBasket } from "./use-basket.ts";

/** The default length of a hold, which this page does not override. */
const HOLD_MS = 300_000;

interface Props {
  basket: Basket;
  payment: Payment;
  storeId: string;
  edit: EditBasket;
}

/** The hold's id is the sale's idempotency key, so a retry after a lost response cannot record the sale twice. */
export function PaymentPanel({ basket, payment, storeId, edit }: Props): ReactNode {
  const settle = useAction(BasketSettleDocument, REQUEST_TIMEOUT_MS);
  const report = useAction(SaleReportDocument, REQUEST_TIMEOUT_MS);
  const release = useAction(HoldReleaseDocument, REQUEST_TIMEOUT_MS);
  const [typedReference, setTypedReference] = useState("");
  const { holdId, expiresAt, reference, quote, quotedMinor, lines } = payment;
  const scannedSince = unpaidLines(basket);
  const editThisSale: EditBasket = (change) =>
    edit((current) => (current.payment?.holdId === holdId ? change(current) : current));
  const setPayment = (changed: Payment | undefined): void =>
    editThisSale((current) => ({ ...current, payment: changed }));

  async function recordSale(): Promise<void> {
    // If the hold has ended, the sale is reported as a late sale. Its time is kept within the hold's five minutes,
    // whatever this computer's clock says.
    const holdEnd = Date.parse(expiresAt);
    const notBeforeHold = Math.max(Date.now(), holdEnd - HOLD_MS);
    const at = new Date(Math.min(notBeforeHold, holdEnd - 1000));
    const received = payment.received ?? { at: at.toISOString(), paymentReference: typedReference };
    setPayment({ ...payment, received });
    const sale = { storeId, holdId, reference, paymentReference: received.paymentReference, idempotencyKey: holdId };
    try {
      const { receipt } = await settle({ input: sale }).catch((error: unknown) => {
        if (!(error instanceof RefusalError && error.code === "HOLD_ENDED")) throw error;
        return report({ input: { ...sale, at: received.at, tillLines: lines } });
      });
      editThisSale((current) => afterSale(current, receipt ? { id: receipt.id, total: receipt.total } : undefined));
    } catch (error) {
      // After a refusal the sale is certainly not recorded, so the cashier may go back to the basket.
      if (error instanceof RefusalError) setPayment({ ...payment, received: undefined });
      throw error;
    }
  }

  async function goBack(): Promise<void> {
    setPayment(undefined);
    // If the release fails, the hold expires by itself.
    await release({ input: { holdId } }).catch(() => undefined);
  }

  return (
    <section className="card tinted stack" aria-label="Payment">
      <p>
        {payment.received ? "You have taken" : "Take"} <strong>{formatMoney(quote.due)}</strong>.{" "}
        {quote.credit.minor > 0 && `Credit pays ${formatMoney(quote.credit)}. `}
        {payment.received
          ? "The sale is kept here until it is recorded."
          : "Prices and offers are reserved during payment."}
      </p>
      {quote.total.minor !== quotedMinor && (
        <p className="notice">
          The total was {formatMoney({ ...quote.total, minor: quotedMinor })} a moment ago. A price or an offer has
          changed since.
        </p>
      )}
      {scannedSince.length > 0 && (
        <p className="notice">
          This total leaves out {plural(scannedSince.length, "line")} scanned after payment began, which will stay in
          the basket. {!payment.received && "Go back to sell everything together."}
        </p>
      )}
      {scannedSince.some(({ maybeCode }) => maybeCode) && (
        <p className="notice">
          A shopper code or offer code cannot be applied during payment.{" "}
          {payment.received ? "Scan it again in its own sale." : "Go back to use it."}
        </p>
      )}
      {!payment.received && (
        <Field
          name="paymentReference"
          label="Card terminal reference (optional)"
          autoComplete="off"
          maxLength={200}
          onChange={(event) => setTypedReference(event.target.value)}
        />
      )}
      <ActionButton variant="primary wide" run={recordSale}>
        {payment.received ? "Record the sale" : "Payment received"}
      </ActionButton>
      {!payment.received && (
        <ActionButton variant="quiet" run={goBack}>
          Back to the basket
        </ActionButton>
      )}
    </section>
  );
}

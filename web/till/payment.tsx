import { type ReactNode, useState } from "react";
import { BasketSettleDocument, HoldReleaseDocument, SaleReportDocument } from "../../generated/operations/web.ts";
import { useViewer } from "../account/signed-in.tsx";
import { Refused, useAction } from "../api/use-action.ts";
import { Action } from "../ui/action.tsx";
import { Field } from "../ui/form.tsx";
import { formatMoney, plural } from "../ui/format.ts";
import { afterSale, type Basket, type Payment, unpaidLines } from "./basket.ts";
import type { Edit } from "./use-quote.ts";

interface Props {
  basket: Basket;
  payment: Payment;
  storeId: string;
  edit: Edit;
}

/** The sale is keyed by its hold, so pressing the button again after a lost answer repeats nothing. */
export function Paying({ basket, payment, storeId, edit }: Props): ReactNode {
  const settle = useAction(BasketSettleDocument);
  const report = useAction(SaleReportDocument);
  const release = useAction(HoldReleaseDocument);
  const tillId = useViewer().id ?? "";
  const [typedReference, setTypedReference] = useState("");
  const { holdId, expiresAt, quote, lines } = payment;
  const scannedSince = unpaidLines(basket).length;
  const setPayment = (changed: Payment | undefined): void => edit((now) => ({ ...now, payment: changed }));

  async function record(): Promise<void> {
    // A late sale is dated within its hold, whatever this computer's clock says.
    const at = new Date(Math.min(Math.max(Date.now(), Date.parse(expiresAt) - 300_000), Date.parse(expiresAt) - 1000));
    const received = payment.received ?? { at: at.toISOString(), paymentReference: typedReference };
    setPayment({ ...payment, received });
    const reference = `${tillId.slice(-4)}-${String(basket.sales + 1).padStart(6, "0")}`;
    const sale = { storeId, holdId, reference, paymentReference: received.paymentReference, idempotencyKey: holdId };
    try {
      const { receipt } = await settle({ input: sale }).catch((error: unknown) => {
        if (!(error instanceof Refused && error.code === "HOLD_ENDED")) throw error;
        return report({ input: { ...sale, at: received.at, tillLines: lines } });
      });
      edit((now) =>
        now.payment?.holdId === holdId
          ? afterSale(now, receipt ? { id: receipt.id, total: receipt.total } : undefined)
          : now,
      );
    } catch (error) {
      // A refusal is certain, so the cashier may go back.
      if (error instanceof Refused) setPayment({ ...payment, received: undefined });
      throw error;
    }
  }

  async function goBack(): Promise<void> {
    setPayment(undefined);
    // Left alone, the hold runs out by itself.
    await release({ input: { holdId } }).catch(() => undefined);
  }

  return (
    <section className="card tinted stack" aria-label="Payment">
      <p>
        {payment.received ? "You have taken" : "Take"} <strong>{formatMoney(quote.due)}</strong>.{" "}
        {quote.credit.minor > 0 && `Credit pays ${formatMoney(quote.credit)}. `}
        {payment.received ? "The sale is kept here until it is recorded." : "The prices and offers are held meanwhile."}
      </p>
      {scannedSince > 0 && (
        <p className="notice">
          This total leaves out {plural(scannedSince, "line")} scanned since.{" "}
          {!payment.received && "Go back to add them. "}
          They stay in the basket.
        </p>
      )}
      {!payment.received && (
        <Field
          name="paymentReference"
          label="The terminal's reference, if any"
          autoComplete="off"
          maxLength={200}
          onChange={(event) => setTypedReference(event.target.value)}
        />
      )}
      <Action look="primary wide" run={record}>
        {payment.received ? "Record the sale" : "Payment received"}
      </Action>
      {!payment.received && (
        <Action look="quiet" run={goBack}>
          Back to the basket
        </Action>
      )}
    </section>
  );
}

import { useQuery } from "@apollo/client/react";
import { type ReactNode, useState } from "react";
import {
  type BasketQuoteInput,
  BasketSettleDocument,
  CreditSpendDocument,
  HoldReleaseDocument,
  type QuoteFragment,
  type SaleFragment,
  ShopperCreditDocument,
} from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { Action } from "../ui/action.tsx";
import { Field } from "../ui/form.tsx";
import { formatMoney } from "../ui/format.ts";

export interface Held {
  id: string;
  quote: QuoteFragment;
}

/** Every request here is keyed by the hold, so pressing a button again after a lost answer repeats nothing. */
export function Payment({
  held: {
    id: holdId,
    quote: { total },
  },
  basket,
  finish,
}: {
  held: Held;
  basket: BasketQuoteInput;
  finish(sale?: SaleFragment): void;
}): ReactNode {
  const [settle, release, spend] = [
    useAction(BasketSettleDocument),
    useAction(HoldReleaseDocument),
    useAction(CreditSpendDocument),
  ];
  const shopperCode = basket.shopperCode ?? "";
  const balances = useQuery(ShopperCreditDocument, {
    variables: { shopperCode },
    skip: !shopperCode,
    fetchPolicy: "no-cache",
  }).data?.shopperCredit;
  const credit = {
    currency: total.currency,
    minor: Math.min(balances?.find(({ currency }) => currency === total.currency)?.minor ?? 0, total.minor),
  };
  const [paymentReference, setPaymentReference] = useState("");
  const [withCredit, setWithCredit] = useState(false);

  async function paid(): Promise<void> {
    const { receipt } = await settle({ input: { ...basket, holdId, paymentReference, idempotencyKey: holdId } });
    if (withCredit)
      await spend({ input: { storeId: basket.storeId, shopperCode, amount: credit, idempotencyKey: holdId } });
    finish(receipt ?? undefined);
  }
  return (
    <section className="card tinted stack" aria-label="Payment">
      <p>
        Take <strong>{formatMoney({ ...total, minor: total.minor - (withCredit ? credit.minor : 0) })}</strong>. The
        prices and offers are held meanwhile.
      </p>
      {credit.minor > 0 && (
        <label className="check">
          <input type="checkbox" checked={withCredit} onChange={() => setWithCredit(!withCredit)} /> Use{" "}
          {formatMoney(credit)} of the shopper's credit
        </label>
      )}
      <Field
        name="paymentReference"
        label="The terminal's reference, if any"
        autoComplete="off"
        onChange={(event) => setPaymentReference(event.target.value)}
      />
      <Action look="primary wide" run={paid}>
        Payment received
      </Action>
      <Action look="quiet" run={() => release({ input: { holdId } }).then(() => finish())}>
        Back to the basket
      </Action>
    </section>
  );
}

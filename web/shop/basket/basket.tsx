import { useQuery } from "@apollo/client/react";
import { Minus, Plus, ShoppingBasket } from "lucide-react";
import type { ReactNode } from "react";
import { Link, useLocation } from "wouter";
import { CheckoutStartDocument, PaysByPhoneDocument, type VisitFragment } from "../../../generated/operations/web.ts";
import { useAction } from "../../api/use-action.ts";
import { ActionButton } from "../../ui/action-button.tsx";
import { formatMoney } from "../../ui/format.ts";
import { newIdempotencyKey } from "../../ui/idempotency-key.ts";
import { Empty, Loaded } from "../../ui/states.tsx";
import { MoneyFigure } from "../../ui/table.tsx";
import { Candidates, useMembershipChoice } from "../memberships/choice.tsx";
import { Title } from "../title.tsx";
import { type Basket, emptyBasket, useBasket } from "./use-basket.ts";

export function BasketPage({ visit }: { visit: VisitFragment }): ReactNode {
  const basket = useBasket(visit.id);
  const { data } = useQuery(PaysByPhoneDocument, { fetchPolicy: "no-cache" });
  const pending = data?.payments.nodes.find(({ state }) => state === "PENDING");
  return (
    <>
      <Title>Basket</Title>
      {pending && (
        <Link href={`/basket/pay/${pending.id}`} className="notice">
          Your last payment is still waiting for the bank.
        </Link>
      )}
      {basket.lines.length > 0 ? (
        <BasketContents basket={basket} paysByPhone={data?.paysByPhone ?? false} />
      ) : (
        <Empty icon={ShoppingBasket} title="Your basket is empty">
          Scan a product to add it.
        </Empty>
      )}
    </>
  );
}

function BasketContents({
  basket: { visitId, lines, change },
  paysByPhone,
}: {
  basket: Basket;
  paysByPhone: boolean;
}): ReactNode {
  const query = useMembershipChoice(visitId, lines);
  const start = useAction(CheckoutStartDocument);
  const [, navigate] = useLocation();

  async function checkOut(): Promise<void> {
    await query.data?.present();
    const { payment } = await start({ input: { visitId, lines, idempotencyKey: newIdempotencyKey() } });
    navigate(`/basket/pay/${payment?.id}`);
  }

  return (
    <>
      <Loaded query={query}>
        {(choice) => (
          <>
            <ul className="card lines">
              {choice.quote.lines.map(({ product: { gtin, name }, quantity, unitPrice }) => (
                <li key={gtin} className="line-link">
                  <span>
                    {name}
                    <small className="muted block">{formatMoney(unitPrice)}</small>
                  </span>
                  <button
                    type="button"
                    className="button small quiet"
                    aria-label={`Remove one ${name}`}
                    onClick={() => change(gtin, -1)}
                  >
                    <Minus size={16} />
                  </button>
                  {quantity}
                  <button
                    type="button"
                    className="button small quiet"
                    aria-label={`Add one ${name}`}
                    onClick={() => change(gtin, 1)}
                  >
                    <Plus size={16} />
                  </button>
                </li>
              ))}
            </ul>
            <Candidates {...choice} />
            <h2 className="spread">
              Total with your offers <MoneyFigure {...choice.chosen.total} />
            </h2>
            {paysByPhone && (
              <ActionButton variant="primary wide" run={checkOut}>
                Pay on this phone
              </ActionButton>
            )}
            <Link href="/saved" className="button wide">
              Pay at a till
            </Link>
          </>
        )}
      </Loaded>
      <button type="button" className="button quiet" onClick={emptyBasket}>
        Empty the basket
      </button>
    </>
  );
}

export function AddToBasket({ visitId, gtin }: { visitId: string; gtin: string }): ReactNode {
  const { lines, change } = useBasket(visitId);
  const quantity = lines.find(({ barcode }) => barcode === gtin)?.quantity;
  return (
    <div className="spread">
      <button type="button" className="button" onClick={() => change(gtin, 1)}>
        <ShoppingBasket size={18} /> Add to basket
      </button>
      <span role="status">{quantity && <Link href="/basket">{quantity} in your basket</Link>}</span>
    </div>
  );
}

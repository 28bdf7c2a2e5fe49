import { ScanBarcode } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Link } from "wouter";
import { BasketHoldDocument, type SaleFragment } from "../../generated/operations/web.ts";
import { useViewer } from "../account/signed-in.tsx";
import { useAction } from "../api/use-action.ts";
import { Action } from "../ui/action.tsx";
import { Page } from "../ui/desk.tsx";
import { formatMoney } from "../ui/format.ts";
import { newKey } from "../ui/new-key.ts";
import { Scanner } from "../ui/scanner.tsx";
import { Badge, Empty, Problem } from "../ui/states.tsx";
import { Figure, Table } from "../ui/table.tsx";
import { Totals } from "../ui/totals.tsx";
import { type Held, Payment } from "./payment.tsx";
import { useBasket } from "./use-basket.ts";

export function Selling(): ReactNode {
  const { store } = useViewer();
  const basket = useBasket(store?.id ?? "");
  const hold = useAction(BasketHoldDocument);
  const [held, setHeld] = useState<Held | null>();
  const [last, setLast] = useState<SaleFragment>();
  const quote = held?.quote ?? basket.quote;

  function finish(sale?: SaleFragment): void {
    setHeld(null);
    setLast(sale);
    if (sale) basket.clear();
  }
  return (
    <Page title="Sale" lead={store?.name}>
      <div className="editor">
        <div className="stack">
          {!held && <Scanner label="Scan a product, an offer or the shopper's code" onScan={basket.scan} />}
          <Problem error={basket.error} />
          {quote ? (
            <Table
              caption="Basket"
              rows={quote.lines}
              keyOf={({ barcode }) => barcode}
              columns={{
                Product: ({ product }) => <strong>{product.name}</strong>,
                Quantity: ({ quantity }) => quantity,
                Each: ({ unitPrice }) => <Figure {...unitPrice} />,
                Off: ({ discount }) => discount.minor > 0 && <Figure {...discount} />,
                Total: ({ total }) => <Figure {...total} />,
                Actions: ({ product, barcode }) =>
                  !held && (
                    <button
                      type="button"
                      className="button small quiet"
                      aria-label={`Remove one ${product.name}`}
                      onClick={() => basket.removeOne(barcode)}
                    >
                      Remove one
                    </button>
                  ),
              }}
            />
          ) : (
            <div className="card">
              <Empty
                icon={ScanBarcode}
                title={last ? `Sold for ${formatMoney(last.total)}` : "Ready for the next customer"}
              >
                {last ? (
                  <Link href={`/returns/${last.id}`}>Open the receipt</Link>
                ) : (
                  "Type 3* before a barcode for three of it."
                )}
              </Empty>
            </div>
          )}
        </div>
        <div className="stack aside" aria-live="polite">
          {basket.input.shopperCode && (
            <p>
              <Badge tone="chain">The shopper's offers are in</Badge>
            </p>
          )}
          {quote && <Totals quote={quote} />}
          {held && <Payment held={held} basket={basket.input} finish={finish} />}
          {quote && !held && (
            <>
              <Action
                look="primary wide"
                run={async () => setHeld((await hold({ input: { ...basket.input, idempotencyKey: newKey() } })).hold)}
              >
                Take payment
              </Action>
              <button type="button" className="button quiet" onClick={basket.clear}>
                Start again
              </button>
            </>
          )}
        </div>
      </div>
    </Page>
  );
}

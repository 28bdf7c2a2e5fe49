import { ScanBarcode, WifiOff } from "lucide-react";
import { type ReactNode, useMemo } from "react";
import { Link } from "wouter";
import { BasketHoldDocument, type QuoteFragment } from "../../generated/operations/web.ts";
import { useViewer } from "../account/signed-in.tsx";
import { explain, useAction } from "../api/use-action.ts";
import { Action } from "../ui/action.tsx";
import { Page } from "../ui/desk.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Check, Field, Form } from "../ui/form.tsx";
import { formatMoney, plural } from "../ui/format.ts";
import { newKey } from "../ui/new-key.ts";
import { Scanner } from "../ui/scanner.tsx";
import { Badge, Empty, Problem } from "../ui/states.tsx";
import { useStored } from "../ui/stored.ts";
import { Totals } from "../ui/totals.tsx";
import { type Basket, basketOf, emptied, sellableLines, withLine, withScanned } from "./basket.ts";
import { BasketTable } from "./basket-table.tsx";
import { WEIGHT_UNIT } from "./line-form.tsx";
import { Paying } from "./payment.tsx";
import { ProductSearch } from "./product-search.tsx";
import { type Edit, useQuote } from "./use-quote.ts";

export function Selling(): ReactNode {
  const viewer = useViewer();
  const { id: storeId = "", currency = "", name } = viewer.store ?? {};
  const stored = useMemo(() => basketOf(viewer.id ?? ""), [viewer.id]);
  const basket = useStored(stored);
  const edit: Edit = (change) => stored.set(change(stored.get()));
  const hold = useAction(BasketHoldDocument);

  const { lines, offerCodes, shopperCode, cardNumber, payment, lastSale } = basket;
  const input = { storeId, tillLines: sellableLines(basket, currency), offerCodes, shopperCode, cardNumber };
  const { quote: latest, isCurrent, error } = useQuote(input.tillLines.length > 0 && !payment ? input : null, edit);
  const quote = payment?.quote ?? latest;
  const failed = lines.filter(({ problem }) => problem).length;
  const credit = { currency, minor: Math.min(quote?.creditAvailable?.minor ?? 0, quote?.total.minor ?? 0) };

  async function takePayment({ offers }: QuoteFragment): Promise<void> {
    // A code that does not apply would refuse the basket. The quote has the typed ones first.
    const usable = offers
      .slice(0, offerCodes.length)
      .flatMap(({ code, verdict }) => (verdict === "APPLIED" ? [code] : []));
    const tender = basket.withCredit && credit.minor > 0 ? credit : null;
    const held = (await hold({ input: { ...input, offerCodes: usable, credit: tender, idempotencyKey: newKey() } }))
      .hold;
    if (held)
      edit((now) => ({
        ...now,
        payment: { holdId: held.id, expiresAt: held.expiresAt, quote: held.quote, lines: input.tillLines },
      }));
  }

  return (
    <Page title="Sale" lead={name} actions={!payment && <Tools {...{ storeId, currency, cardNumber, edit }} />}>
      <div className="editor">
        <div className="stack">
          <Scanner
            label="Scan a product, an offer or the shopper's code"
            onScan={(code) => edit((now) => withScanned(now, code, WEIGHT_UNIT.get()))}
          />
          {lines.length > 0 ? (
            <BasketTable lines={lines} quote={quote} currency={currency} edit={payment ? undefined : edit} />
          ) : (
            <div className="card">
              <Empty
                icon={ScanBarcode}
                title={lastSale ? `Sold for ${formatMoney(lastSale.total)}` : "Ready for the next customer"}
              >
                Type 3* before a code for three of it, or 0.750* for a weight.
              </Empty>
            </div>
          )}
          {lastSale && (
            <p>
              <Link href={`/returns/${lastSale.id}`}>Open the last receipt</Link>
            </p>
          )}
        </div>
        <div className="stack aside" aria-live="polite">
          <Shopper basket={basket} quote={isCurrent || payment ? quote : undefined} />
          {Boolean(error) && (
            <p className="notice">
              <WifiOff size={18} /> <span>{explain(error)} The basket is kept, and you can go on scanning.</span>
            </p>
          )}
          {quote && !error && <Totals quote={quote} due={failed > 0 ? "So far" : undefined} />}
          {payment ? (
            <Paying {...{ basket, payment, storeId, edit }} />
          ) : (
            <>
              {failed > 0 && (
                <p className="notice">
                  Type a price for {plural(failed, "line")}, or remove {failed === 1 ? "it" : "them"}, before you take
                  payment.
                </p>
              )}
              {credit.minor > 0 && (
                <Check
                  label={`Use ${formatMoney(credit)} of the shopper's credit`}
                  checked={basket.withCredit ?? false}
                  onChange={({ target }) => edit((now) => ({ ...now, withCredit: target.checked }))}
                />
              )}
              {quote && isCurrent && failed === 0 && (
                <Action look="primary wide" run={() => takePayment(quote)}>
                  Take payment
                </Action>
              )}
              {(lines.length > 0 || shopperCode || cardNumber || offerCodes.length > 0) && (
                <Action look="quiet" confirm="Empty the whole basket?" run={async () => edit(emptied)}>
                  Start again
                </Action>
              )}
            </>
          )}
        </div>
      </div>
    </Page>
  );
}

function Tools({
  storeId,
  currency,
  cardNumber,
  edit,
}: {
  storeId: string;
  currency: string;
  cardNumber?: string;
  edit: Edit;
}): ReactNode {
  return (
    <>
      <Dialog title="Find a product">
        {(close) => (
          <ProductSearch
            {...{ storeId, currency }}
            add={(line) => {
              edit((basket) => withLine(basket, line));
              close();
            }}
          />
        )}
      </Dialog>
      <Dialog title="Loyalty card">
        {(close) => (
          <Form
            submit="Use this card"
            onSubmit={async (values) => {
              edit((basket) => ({ ...basket, cardNumber: values.optional("cardNumber") ?? undefined }));
              close();
            }}
          >
            <Field
              name="cardNumber"
              label="Scan or type the card's number"
              autoComplete="off"
              maxLength={60}
              defaultValue={cardNumber}
              ref={(input) => input?.focus()}
            />
          </Form>
        )}
      </Dialog>
    </>
  );
}

function Shopper({
  basket: { shopperCode, cardNumber, codeProblem },
  quote,
}: {
  basket: Basket;
  quote?: QuoteFragment;
}): ReactNode {
  if (codeProblem) return <Problem error={codeProblem} />;
  if (!shopperCode && !cardNumber) return null;
  if (quote && !quote.shopperKnown)
    return <Problem error={`The card ${cardNumber} is unknown or blocked. The sale can go on without it.`} />;
  return (
    <p>
      <Badge tone="chain">{shopperCode ? "With the shopper's code" : "With a loyalty card"}</Badge>
    </p>
  );
}

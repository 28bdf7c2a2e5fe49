import { ScanBarcode, WifiOff } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import type { QuoteFragment } from "../../generated/operations/web.ts";
import { useViewer } from "../account/signed-in.tsx";
import { errorMessageOf } from "../api/use-action.ts";
import { ActionButton } from "../ui/action-button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Checkbox, Field, Form } from "../ui/form.tsx";
import { formatMoney, plural } from "../ui/format.ts";
import { Page } from "../ui/page.tsx";
import { Scanner } from "../ui/scanner.tsx";
import { Badge, Empty, ErrorNotice } from "../ui/states.tsx";
import { Totals } from "../ui/totals.tsx";
import { type Codes, EMPTY_BASKET, hasCodes, sellableLines, withCodes, withLine } from "./basket.ts";
import { BasketTable } from "./basket-table.tsx";
import { PaymentPanel } from "./payment.tsx";
import { ProductSearch } from "./product-search.tsx";
import { type EditBasket, useBasket } from "./use-basket.ts";
import { useHold } from "./use-hold.ts";
import { useQuote } from "./use-quote.ts";
import { useOpenReturns } from "./use-return.ts";
import { useScan } from "./use-scan.ts";

export function Selling(): ReactNode {
  const { id: storeId = "", currency = "", name } = useViewer().store ?? {};
  const [basket, edit] = useBasket();
  const hold = useHold(currency, basket, edit);
  const scan = useScan();
  const openReturns = useOpenReturns();

  const { lines, codes, payment, lastSale } = basket;
  const input = { storeId, tillLines: sellableLines(basket, currency), ...codes };
  const {
    quote: latest,
    isCurrent,
    error,
    refresh,
  } = useQuote(input.tillLines.length > 0 && !payment ? input : null, edit);
  const problemCount = lines.filter(({ problem }) => problem).length;
  const credit = { currency, minor: Math.min(latest?.creditAvailable?.minor ?? 0, latest?.total.minor ?? 0) };
  const quote =
    payment?.quote ??
    (latest && basket.withCredit
      ? { ...latest, credit, due: { currency, minor: latest.total.minor - credit.minor } }
      : latest);
  const isFullyPriced = Boolean(payment) || (isCurrent && problemCount === 0);

  async function takePayment(quoted: QuoteFragment): Promise<void> {
    await hold(input, quoted).catch((refusal: unknown) => {
      refresh();
      throw refusal;
    });
  }

  return (
    <Page
      title="Sale"
      lead={lines.length > 0 ? `${name} · ${plural(lines.length, "line")}` : name}
      actions={!payment && <Tools {...{ storeId, currency, edit }} cardNumber={codes.cardNumber} />}
    >
      <div className="editor">
        <div className="stack">
          <Scanner label="Scan a product, an offer or the shopper's code" onScan={scan} />
          {lines.length > 0 ? (
            <BasketTable lines={lines} quote={quote} currency={currency} edit={payment ? undefined : edit} />
          ) : (
            <div className="card">
              <Empty
                icon={ScanBarcode}
                title={lastSale ? `Sold for ${formatMoney(lastSale.total)}` : "Ready for the next customer"}
              >
                Type 3* before a code for a quantity of three, or 0.750* for a weight.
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
          {openReturns.map((id) => (
            <p key={id} className="notice">
              <Link href={`/returns/${id}`}>A return is not finished. Open its receipt.</Link>
            </p>
          ))}
          <Shopper codes={codes} problem={basket.codeProblem} quote={isCurrent || payment ? quote : undefined} />
          {Boolean(error) && (
            <p className="notice">
              <WifiOff size={18} />{" "}
              <span>{errorMessageOf(error)} The basket is kept, and you can continue scanning.</span>
            </p>
          )}
          {quote && !error && <Totals quote={quote} heading={isFullyPriced ? undefined : "Total so far"} />}
          {payment ? (
            <PaymentPanel {...{ basket, payment, storeId, edit }} />
          ) : (
            <>
              {problemCount > 0 && (
                <p className="notice">
                  Enter a price for {plural(problemCount, "line")}, or remove {problemCount === 1 ? "it" : "them"},
                  before you take payment.
                </p>
              )}
              {credit.minor > 0 && (
                <Checkbox
                  label={`Use ${formatMoney(credit)} of the shopper's credit`}
                  checked={basket.withCredit ?? false}
                  onChange={({ target }) => edit((current) => ({ ...current, withCredit: target.checked }))}
                />
              )}
              {quote && isFullyPriced && (
                <ActionButton variant="primary wide" run={() => takePayment(quote)}>
                  Take payment
                </ActionButton>
              )}
              {(lines.length > 0 || hasCodes(codes)) && (
                <ActionButton
                  variant="quiet"
                  confirm="Empty the whole basket?"
                  run={async () => edit(() => EMPTY_BASKET)}
                >
                  Clear the basket
                </ActionButton>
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
  edit: EditBasket;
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
              edit((basket) => withCodes(basket, { cardNumber: values.optional("cardNumber") ?? undefined }));
              close();
            }}
          >
            <Field
              name="cardNumber"
              label="Scan or type the card number"
              autoComplete="off"
              maxLength={60}
              defaultValue={cardNumber}
              autoFocus
              data-takes-scans
            />
          </Form>
        )}
      </Dialog>
    </>
  );
}

function Shopper({
  codes: { shopperCode, cardNumber, offerCodes },
  problem,
  quote,
}: {
  codes: Codes;
  problem?: string;
  quote?: QuoteFragment;
}): ReactNode {
  const isCardUnknown = cardNumber && quote && !quote.shopperKnown;
  const badges = [
    shopperCode && "Shopper code scanned",
    !shopperCode && cardNumber && !isCardUnknown && "Loyalty card added",
    offerCodes.length > 0 && `${plural(offerCodes.length, "offer code")} scanned`,
  ].filter((badge) => typeof badge === "string");
  return (
    <>
      <ErrorNotice error={problem} />
      {isCardUnknown && (
        <ErrorNotice error={`The card ${cardNumber} is unknown or blocked. The sale can continue without it.`} />
      )}
      {badges.length > 0 && (
        <p className="row">
          {badges.map((badge) => (
            <Badge key={badge} tone="accent">
              {badge}
            </Badge>
          ))}
        </p>
      )}
    </>
  );
}

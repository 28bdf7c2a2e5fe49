import { useQuery } from "@apollo/client/react";
import { ReceiptText } from "lucide-react";
import { type ReactNode, useState } from "react";
import {
  SaleByIdDocument,
  SaleExchangeDocument,
  type SaleFragment,
  SaleRefundDocument,
  SaleVoidDocument,
  type TillLineFragment,
} from "../../generated/operations/web.ts";
import { readQuantity, writeQuantity } from "../../platform/pricing/quantity.ts";
import { useViewer } from "../account/signed-in.tsx";
import { useAction } from "../api/use-action.ts";
import { Action } from "../ui/action.tsx";
import { Page } from "../ui/desk.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Choice, Field, Form } from "../ui/form.tsx";
import { formatMoney, formatQuantity, formatTime } from "../ui/format.ts";
import { newKey } from "../ui/new-key.ts";
import { Badge, Empty, Loaded } from "../ui/states.tsx";
import { Figure, Table } from "../ui/table.tsx";
import { PrintedReceipt } from "./receipt.tsx";
import { quantityIn } from "./typed-numbers.ts";

const keptOf = ({ decimalQuantity, decimalReturned }: TillLineFragment): string =>
  writeQuantity((readQuantity(decimalQuantity) ?? 0) - (readQuantity(decimalReturned) ?? 0));

export function SalePage({ id }: { id: string }): ReactNode {
  return (
    <Loaded query={useQuery(SaleByIdDocument, { variables: { id }, fetchPolicy: "cache-and-network" })}>
      {({ receipt }) =>
        receipt ? (
          <Sale sale={receipt} />
        ) : (
          <Page title="Returns">
            <Empty icon={ReceiptText} title="There is no such receipt" />
          </Page>
        )
      }
    </Loaded>
  );
}

function Sale({ sale }: { sale: SaleFragment }): ReactNode {
  const { id: receiptId, store, lines, total, voidedAt, paidByPhone } = sale;
  const storeId = useViewer().store?.id ?? "";
  const actions = { refund: useAction(SaleRefundDocument), exchange: useAction(SaleExchangeDocument) };
  const voidSale = useAction(SaleVoidDocument);
  // The key changes only once a refund has been answered, so trying again after a lost answer refunds nothing more.
  const [key, setKey] = useState(newKey);
  const [owed, setOwed] = useState<{ money: number; credit: number; note?: string }>();
  const amount = (minor: number): string => formatMoney({ ...total, minor });

  async function takeBack(
    { lineId, name }: TillLineFragment,
    quantity: string,
    action: keyof typeof actions,
  ): Promise<void> {
    const input = {
      storeId,
      receiptId,
      tillLines: [{ lineId, quantity }],
      idempotencyKey: `${key}/${lineId}/${quantity}`,
    };
    const { refund } = await actions[action]({ input });
    const isRepriced = refund?.lines.some((line) => line.total.minor < 0);
    const note =
      action === "exchange"
        ? `Hand over a new ${name}. It keeps the price that was paid.`
        : isRepriced
          ? "The rest of the sale has lost an offer by this return."
          : undefined;
    setOwed((before) => ({
      money: (before?.money ?? 0) + (refund?.amount.minor ?? 0),
      credit: (before?.credit ?? 0) + (refund?.credit.minor ?? 0),
      note,
    }));
    setKey(newKey());
  }

  const isUntouched = store.id === storeId && lines.every(({ decimalReturned }) => decimalReturned === "0");
  return (
    <Page
      title="Receipt"
      lead={`${store.name}, ${formatTime(sale.at, store.timeZone)}`}
      actions={
        <>
          {voidedAt && <Badge>Voided</Badge>}
          <button type="button" className="button" onClick={() => print()}>
            Print
          </button>
          {!voidedAt && isUntouched && (
            <Action
              look="danger"
              confirm="Void this whole sale? The shopper gets their offers and credit back."
              run={() =>
                voidSale({ input: { receiptId } }).then(() =>
                  setOwed({ money: sale.due.minor, credit: sale.credit.minor }),
                )
              }
            >
              Void the sale
            </Action>
          )}
        </>
      }
    >
      <div className="editor">
        <div className="stack screen-only">
          <div role="status">
            {owed && (
              <p className="notice">
                {paidByPhone ? "Pay nothing out. The bank sends back" : "Pay back"} {amount(owed.money)} in all.{" "}
                {owed.credit > 0 && `${amount(owed.credit)} has gone back to the shopper's credit. `}
                {owed.note}
              </p>
            )}
          </div>
          <Table
            caption="What was bought"
            rows={lines}
            keyOf={({ lineId }) => lineId}
            columns={{
              Item: ({ name }) => <strong className="item-name">{name}</strong>,
              Bought: ({ decimalQuantity, unit }) => (
                <span className="figure">{formatQuantity(decimalQuantity, unit)}</span>
              ),
              Returned: ({ decimalReturned, unit }) =>
                decimalReturned !== "0" && <span className="figure">{formatQuantity(decimalReturned, unit)}</span>,
              Paid: (line) => <Figure {...line.total} />,
              Actions: (line) =>
                keptOf(line) !== "0" &&
                line.amount.minor >= 0 && (
                  <Dialog title={`Return ${line.name}`} opener="Return" look="small">
                    {(close) => (
                      <Form
                        submit="Take it back"
                        onSubmit={async (values) =>
                          takeBack(
                            line,
                            quantityIn(values, "quantity", line.unit),
                            values.text("action") === "exchange" ? "exchange" : "refund",
                          ).then(close)
                        }
                      >
                        <div className="columns">
                          <Field
                            name="quantity"
                            label={line.unit === "EACH" ? "Pieces" : `Quantity (${line.unit.toLowerCase()})`}
                            inputMode="decimal"
                            autoComplete="off"
                            defaultValue={line.unit === "EACH" ? "1" : keptOf(line)}
                            required
                          />
                          <Choice
                            name="action"
                            label="The shopper gets"
                            options={[
                              ["refund", "A refund"],
                              ["exchange", "The same again"],
                            ]}
                          />
                        </div>
                      </Form>
                    )}
                  </Dialog>
                ),
            }}
          />
        </div>
        <PrintedReceipt sale={sale} />
      </div>
    </Page>
  );
}

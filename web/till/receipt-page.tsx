import { useQuery } from "@apollo/client/react";
import { ReceiptText } from "lucide-react";
import type { ReactNode } from "react";
import { readQuantity, writeQuantity } from "../../domain/pricing/quantity.ts";
import { SaleByIdDocument, type SaleFragment, type TillLineFragment } from "../../generated/operations/web.ts";
import { useViewer } from "../account/signed-in.tsx";
import { ActionButton } from "../ui/action-button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Field, Form, SelectField } from "../ui/form.tsx";
import { formatMoney, formatQuantity, formatTime } from "../ui/format.ts";
import { newIdempotencyKey } from "../ui/idempotency-key.ts";
import { Page } from "../ui/page.tsx";
import { Badge, Empty, Loaded } from "../ui/states.tsx";
import { MoneyFigure, Table } from "../ui/table.tsx";
import { PrintedReceipt } from "./receipt.tsx";
import { readQuantityField } from "./typed-numbers.ts";
import { type ReturnState, useReturn } from "./use-return.ts";

const returnableQuantity = ({ decimalQuantity, decimalReturned }: TillLineFragment): string =>
  writeQuantity((readQuantity(decimalQuantity) ?? 0) - (readQuantity(decimalReturned) ?? 0));

export function ReceiptPage({ id }: { id: string }): ReactNode {
  return (
    <Loaded query={useQuery(SaleByIdDocument, { variables: { id }, fetchPolicy: "cache-and-network" })}>
      {({ receipt }) =>
        receipt ? (
          <Sale sale={receipt} />
        ) : (
          <Page title="Returns">
            <Empty icon={ReceiptText} title="Receipt not found" />
          </Page>
        )
      }
    </Loaded>
  );
}

function Sale({ sale }: { sale: SaleFragment }): ReactNode {
  const { store, lines, voidedAt } = sale;
  const storeId = useViewer().store?.id ?? "";
  const open = useReturn(sale);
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
          {!voidedAt && isUntouched && !open.unanswered && (
            <ActionButton
              variant="danger"
              confirm="Void this whole sale? The shopper gets their offers and credit back."
              run={() => open.send({ action: "void" })}
            >
              Void the sale
            </ActionButton>
          )}
        </>
      }
    >
      <div className="editor">
        <div className="stack screen-only">
          <OpenReturn sale={sale} open={open} />
          <Table
            caption="Items sold"
            rows={lines}
            keyOf={({ lineId }) => lineId}
            columns={{
              Item: ({ name }) => <strong className="item-name">{name}</strong>,
              Bought: ({ decimalQuantity, unit }) => (
                <span className="figure">{formatQuantity(decimalQuantity, unit)}</span>
              ),
              Returned: ({ decimalReturned, unit }) =>
                decimalReturned !== "0" && <span className="figure">{formatQuantity(decimalReturned, unit)}</span>,
              Paid: (line) => <MoneyFigure {...line.total} />,
              Actions: (line) =>
                !open.unanswered &&
                returnableQuantity(line) !== "0" &&
                line.amount.minor >= 0 && (
                  <Dialog title={`Return ${line.name}`} buttonText="Return" variant="small">
                    {(close) => <ReturnForm line={line} send={(request) => open.send(request).then(close)} />}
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

function ReturnForm({ line, send }: { line: TillLineFragment; send: ReturnState["send"] }): ReactNode {
  const { lineId, name, unit } = line;
  return (
    <Form
      submit="Confirm return"
      onSubmit={async (values) => {
        const action = values.text("action") === "exchange" ? "exchange" : "refund";
        await send({
          action,
          lineId,
          name,
          quantity: readQuantityField(values, "quantity", unit),
          idempotencyKey: newIdempotencyKey(),
        });
      }}
    >
      <div className="columns">
        <Field
          name="quantity"
          label={unit === "EACH" ? "Pieces" : `Quantity (${unit.toLowerCase()})`}
          inputMode="decimal"
          autoComplete="off"
          defaultValue={unit === "EACH" ? "1" : returnableQuantity(line)}
          required
        />
        <SelectField
          name="action"
          label="Return type"
          options={[
            ["refund", "Refund"],
            ["exchange", "Exchange for the same product"],
          ]}
        />
      </div>
    </Form>
  );
}

function OpenReturn({
  sale,
  open: { unanswered, owed, send, finish },
}: {
  sale: SaleFragment;
  open: ReturnState;
}): ReactNode {
  const amount = (minor: number): string => formatMoney({ ...sale.total, minor });
  const payoutInstruction = sale.paidByPhone ? "Do not pay out. The bank will refund" : "Refund";
  return (
    <div role="status" className="stack">
      {unanswered && (
        <section className="card tinted stack">
          <p>
            The server did not answer, so{" "}
            {unanswered.action === "void" ? "the void" : `the return of ${unanswered.name}`} may not be recorded. It is
            safe to send it again: it will not be recorded twice.
          </p>
          <ActionButton variant="primary" run={() => send(unanswered)}>
            Send it again
          </ActionButton>
        </section>
      )}
      {owed && (
        <section className="card tinted spread">
          <p>
            {(owed.money > 0 || owed.notes.length === 0) && (
              <strong>{`${payoutInstruction} ${amount(owed.money)}. `}</strong>
            )}
            {owed.credit > 0 && `${amount(owed.credit)} has gone back to the shopper's credit. `}
            {owed.notes.join(" ")}
          </p>
          <button type="button" className="button" onClick={finish}>
            Done
          </button>
        </section>
      )}
    </div>
  );
}

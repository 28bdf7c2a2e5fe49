import { useQuery } from "@apollo/client/react";
import { ReceiptText } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Link, useLocation } from "wouter";
import {
  RecentSalesDocument,
  SaleByIdDocument,
  type SaleFragment,
  SaleRefundDocument,
  SaleVoidDocument,
} from "../../generated/operations/web.ts";
import { useViewer } from "../account/signed-in.tsx";
import { useAction } from "../api/use-action.ts";
import { useList } from "../api/use-list.ts";
import { Action } from "../ui/action.tsx";
import { Page } from "../ui/desk.tsx";
import { formatMoney, formatTime } from "../ui/format.ts";
import { newKey } from "../ui/new-key.ts";
import { Scanner } from "../ui/scanner.tsx";
import { Badge, Empty, Loaded, Tiles } from "../ui/states.tsx";
import { Figure, ListTable, Table } from "../ui/table.tsx";

export function Returns(): ReactNode {
  const [, navigate] = useLocation();
  return (
    <Page title="Returns" lead="A shopper's app shows the code of each receipt, under History.">
      <Scanner label="Scan a receipt" onScan={(id) => navigate(`/returns/${encodeURIComponent(id)}`)} />
      <ListTable
        caption="This till's latest sales"
        list={useList(RecentSalesDocument, {})}
        keyOf={({ id }) => id}
        empty={<Empty icon={ReceiptText} title="No sales yet" />}
        columns={{
          When: ({ id, at }) => <Link href={`/returns/${id}`}>{formatTime(at)}</Link>,
          Products: ({ lines }) => lines.map(({ product }) => product.name).join(", "),
          Paid: ({ total }) => <Figure {...total} />,
          Refunded: ({ refunded, voidedAt }) =>
            voidedAt ? <Badge>Voided</Badge> : refunded.minor > 0 && <Figure {...refunded} />,
        }}
      />
    </Page>
  );
}

export function ReturnPage({ id }: { id: string }): ReactNode {
  return (
    <Loaded query={useQuery(SaleByIdDocument, { variables: { id }, fetchPolicy: "cache-and-network" })}>
      {({ receipt }) =>
        receipt ? (
          <Sale {...receipt} />
        ) : (
          <Page title="Returns">
            <Empty icon={ReceiptText} title="There is no such receipt" />
          </Page>
        )
      }
    </Loaded>
  );
}

function Sale({
  id: receiptId,
  at,
  store,
  lines,
  total,
  discount,
  refunded,
  voidedAt,
  paidByPhone,
}: SaleFragment): ReactNode {
  const storeId = useViewer().store?.id ?? "";
  const [refund, voidSale] = [useAction(SaleRefundDocument), useAction(SaleVoidDocument)];
  // The key changes only once a refund has been answered, so trying again after a lost answer refunds nothing more.
  const [key, setKey] = useState(newKey);
  const [owed, setOwed] = useState(0);

  async function takeBack(barcode: string): Promise<void> {
    const result = await refund({
      input: { storeId, receiptId, lines: [{ barcode, quantity: 1 }], idempotencyKey: `${key}/${barcode}` },
    });
    setOwed((before) => before + (result.refund?.amount.minor ?? 0));
    setKey(newKey());
  }
  const untouched = store.id === storeId && lines.every(({ returned }) => returned === 0);
  return (
    <Page
      title="Receipt"
      lead={`${store.name}, ${formatTime(at)}`}
      actions={
        voidedAt ? (
          <Badge>Voided</Badge>
        ) : (
          untouched && (
            <Action
              look="danger"
              confirm="Void this whole sale? The shopper gets their offers back."
              run={() => voidSale({ input: { receiptId } }).then(() => setOwed(total.minor))}
            >
              Void the sale
            </Action>
          )
        )
      }
    >
      <Tiles figures={{ Paid: formatMoney(total), Saved: formatMoney(discount), Refunded: formatMoney(refunded) }} />
      <div role="status">
        {owed > 0 && (
          <p className="notice">
            {paidByPhone ? "Pay nothing out. The bank sends back" : "Pay back"} {formatMoney({ ...total, minor: owed })}
          </p>
        )}
      </div>
      <Table
        caption="What was bought"
        rows={lines}
        keyOf={({ barcode }) => barcode}
        columns={{
          Product: ({ product }) => <strong>{product.name}</strong>,
          Bought: ({ quantity }) => quantity,
          Returned: ({ returned }) => returned,
          Paid: (line) => <Figure {...line.total} />,
          Actions: ({ product, barcode, quantity, returned }) =>
            returned < quantity && (
              <Action look="small" label={`Return one ${product.name}`} run={() => takeBack(barcode)}>
                Return one
              </Action>
            ),
        }}
      />
    </Page>
  );
}

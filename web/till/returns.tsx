import { ReceiptText } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Link, useLocation } from "wouter";
import { RecentSalesDocument } from "../../generated/operations/web.ts";
import { useList } from "../api/use-list.ts";
import { formatTime } from "../ui/format.ts";
import { Page } from "../ui/page.tsx";
import { Scanner } from "../ui/scanner.tsx";
import { Badge, Empty } from "../ui/states.tsx";
import { ListTable, MoneyFigure } from "../ui/table.tsx";
import { isReceiptId } from "./use-scan.ts";

export function Returns(): ReactNode {
  const [, navigate] = useLocation();
  const [reference, setReference] = useState<string>();
  return (
    <Page
      title="Returns"
      lead="Shoppers can find each receipt's code in their app, under History."
      actions={
        reference && (
          <button type="button" className="button" onClick={() => setReference(undefined)}>
            Show this till's sales
          </button>
        )
      }
    >
      <Scanner
        label="Scan a receipt, or type its number"
        onScan={(code) => (isReceiptId(code) ? navigate(`/returns/${code}`) : setReference(code))}
      />
      <ListTable
        caption={reference ? `Sales with the number ${reference}` : "This till's latest sales"}
        list={useList(RecentSalesDocument, { reference })}
        keyOf={({ id }) => id}
        empty={<Empty icon={ReceiptText} title={reference ? `No sale has the number ${reference}` : "No sales yet"} />}
        columns={{
          Time: ({ id, at, store }) => <Link href={`/returns/${id}`}>{formatTime(at, store.timeZone)}</Link>,
          "Receipt number": (sale) => sale.reference,
          Store: ({ store }) => store.name,
          Total: ({ total }) => <MoneyFigure {...total} />,
          Refunded: ({ refunded, voidedAt }) =>
            voidedAt ? <Badge>Voided</Badge> : refunded.minor > 0 && <MoneyFigure {...refunded} />,
        }}
      />
    </Page>
  );
}

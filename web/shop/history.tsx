import { Footprints, ShoppingBag } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { MyPurchasesDocument, MyVisitsDocument } from "../../generated/operations/web.ts";
import { useList } from "../api/use-list.ts";
import { Barcode } from "../ui/barcode.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { formatDate, formatMoney, formatQuantity, formatTime } from "../ui/format.ts";
import { Badge, Empty } from "../ui/states.tsx";
import { LoadedList } from "../ui/table.tsx";
import { Title } from "./title.tsx";

export function History(): ReactNode {
  const purchases = useList(MyPurchasesDocument, {});
  const visits = useList(MyVisitsDocument, {});

  return (
    <>
      <Title>History</Title>
      <h2>Purchases</h2>
      <LoadedList
        list={purchases}
        empty={
          <Empty icon={ShoppingBag} title="No purchases yet">
            Purchases appear here when you show your code, your loyalty card or an offer at the till.
          </Empty>
        }
      >
        {(receipts) =>
          receipts.map(({ id, at, store, lines, discount, total, rebate, refunded, returnableUntil, paidByPhone }) => (
            <article key={id} className="card stack tight">
              <h3 className="spread">
                {formatDate(at)} <span className="figure">{formatMoney(total)}</span>
              </h3>
              <p className="spread small muted">
                {store.name} {discount.minor > 0 && <Badge tone="good">You saved {formatMoney(discount)}</Badge>}
              </p>
              {lines.map((line) => (
                <p key={line.lineId} className="spread small">
                  {(line.unit !== "EACH" || line.decimalQuantity !== "1") &&
                    `${formatQuantity(line.decimalQuantity, line.unit)} × `}
                  {line.name} <span className="figure muted">{formatMoney(line.total)}</span>
                </p>
              ))}
              {paidByPhone && (
                <Link href={`/basket/pay/${id}`} className="small">
                  Show the exit receipt
                </Link>
              )}
              {refunded.minor > 0 && <p className="small muted">{formatMoney(refunded)} was refunded.</p>}
              {rebate.minor > 0 && (
                <p className="small muted">
                  A rebate of {formatMoney(rebate)} is credited on {formatDate(returnableUntil)}.
                </p>
              )}
              {Date.parse(returnableUntil) > Date.now() && (
                <Dialog title="Return an item" variant="small quiet">
                  {() => (
                    <>
                      <Barcode kind="link" text={id} label="Receipt code" />
                      <p>Show this at a till by {formatDate(returnableUntil)}.</p>
                    </>
                  )}
                </Dialog>
              )}
            </article>
          ))
        }
      </LoadedList>
      <h2>Visits</h2>
      <LoadedList list={visits} empty={<Empty icon={Footprints} title="No visits yet" />}>
        {(rows) => (
          <ul className="card lines">
            {rows.map(({ id, startedAt, store, scannedProducts }) => (
              <li key={id}>
                <strong>{store.name}</strong>
                <p className="small muted">{formatTime(startedAt)}</p>
                <p className="small">{scannedProducts.map((product) => product.name).join(", ")}</p>
              </li>
            ))}
          </ul>
        )}
      </LoadedList>
    </>
  );
}

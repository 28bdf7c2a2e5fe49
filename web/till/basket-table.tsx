import { Trash2 } from "lucide-react";
import type { ReactNode } from "react";
import type { QuoteFragment } from "../../generated/operations/web.ts";
import { Dialog } from "../ui/dialog.tsx";
import { formatMoney, formatQuantity } from "../ui/format.ts";
import { Badge } from "../ui/states.tsx";
import { MoneyFigure, Table } from "../ui/table.tsx";
import { type Line, withLineChanged, withoutLine } from "./basket.ts";
import { LineForm } from "./line-form.tsx";
import type { EditBasket } from "./use-basket.ts";

interface Props {
  lines: readonly Line[];
  quote: QuoteFragment | undefined;
  currency: string;
  /** Undefined when the lines cannot be changed. */
  edit: EditBasket | undefined;
}

/** Shows the newest line first, next to the scanner's field. */
export function BasketTable({ lines, quote, currency, edit }: Props): ReactNode {
  const quoted = new Map(quote?.lines.map((line) => [line.lineId, line]));
  const rows = lines.toReversed().map((line) => {
    const priced = line.problem ? undefined : quoted.get(line.id);
    return { line, priced, name: priced?.name ?? line.name ?? line.barcode ?? line.sku ?? "" };
  });
  return (
    <Table
      caption="Basket"
      rows={rows}
      keyOf={({ line }) => line.id}
      columns={{
        Item: ({ line, priced, name }) => (
          <>
            <strong className="item-name">{name}</strong> {line.price !== undefined && <Badge>Manual price</Badge>}{" "}
            {line.unit !== "EACH" && <Badge>Manual quantity</Badge>}
            {priced?.discounts.map(({ offerId, text, amount }) => (
              <p key={offerId} className="small muted">
                {text}: {formatMoney(amount)} off
              </p>
            ))}
            {line.problem && (
              <p className="small fault" role="alert">
                {line.problem}
              </p>
            )}
          </>
        ),
        Quantity: ({ line, priced }) => (
          <span className="figure">
            {formatQuantity(line.quantity, line.unit)}
            {priced && priced.quantity > 1 && <span className="muted"> × {formatMoney(priced.unitPrice)}</span>}
          </span>
        ),
        Total: ({ line, priced }) =>
          priced ? (
            <MoneyFigure {...priced.total} />
          ) : (
            <Badge tone="warn">{line.problem ? "No price" : "Waiting"}</Badge>
          ),
        Actions: ({ line, priced, name }) =>
          edit && (
            <>
              <Dialog
                title={line.problem ? `Enter a price for ${name}` : `Change ${name}`}
                buttonText={line.problem ? "Enter a price" : "Change"}
                variant={line.problem ? "small" : "small quiet"}
              >
                {(close) => (
                  <LineForm
                    line={line}
                    isKnown={!line.problem && priced?.known !== false}
                    currency={currency}
                    save={(changes) => {
                      edit((basket) => withLineChanged(basket, line.id, changes));
                      close();
                    }}
                  />
                )}
              </Dialog>
              <button
                type="button"
                className="button small quiet"
                title="Remove"
                aria-label={`Remove ${name}`}
                // Ignore the second click of a double click, which would remove the line that has moved up.
                onClick={({ detail }) => detail < 2 && edit((basket) => withoutLine(basket, line.id))}
              >
                <Trash2 size={18} />
              </button>
            </>
          ),
      }}
    />
  );
}

import { useQuery } from "@apollo/client/react";
import { ReceiptText } from "lucide-react";
import { type ReactNode, useState } from "react";
import { StatementDocument } from "../../generated/operations/web.ts";
import { download } from "../ui/download.ts";
import { Field } from "../ui/form.tsx";
import { formatDate, formatMoney } from "../ui/format.ts";
import { Empty, Loaded } from "../ui/states.tsx";
import { Figure, Table } from "../ui/table.tsx";

/** What one funder owes for a period, this month unless another is chosen. `children` are further filters. */
export function Statement({ organizationId, children }: { organizationId?: string; children?: ReactNode }): ReactNode {
  const [period, setPeriod] = useState(() => {
    const [year, month] = [new Date().getFullYear(), new Date().getMonth()];
    return {
      from: new Date(year, month, 1).toLocaleDateString("sv"),
      to: new Date(year, month + 1, 0).toLocaleDateString("sv"),
    };
  });
  const query = useQuery(StatementDocument, { variables: { ...period, organizationId }, fetchPolicy: "no-cache" });
  return (
    <>
      <div className="columns">
        {children}
        {(["from", "to"] as const).map((end) => (
          <Field
            key={end}
            name={end}
            label={end === "from" ? "First day" : "Last day"}
            type="date"
            defaultValue={period[end]}
            onChange={({ target: { value } }) => value && setPeriod({ ...period, [end]: value })}
          />
        ))}
      </div>
      <Loaded query={query}>
        {({ statement: { lines, totals, csv } }) =>
          lines.length === 0 ? (
            <div className="card">
              <Empty icon={ReceiptText} title="Nothing was booked in this period" />
            </div>
          ) : (
            <>
              <div className="spread wrap">
                <h2>In all: {totals.map((total) => formatMoney(total)).join(" and ")}</h2>
                <button
                  type="button"
                  className="button"
                  onClick={() => download(`statement-${period.from}-${period.to}.csv`, "text/csv", `\uFEFF${csv}`)}
                >
                  Download CSV
                </button>
              </div>
              <Table
                caption="Statement"
                rows={lines}
                keyOf={(_, index) => String(index)}
                columns={{
                  Day: ({ day }) => formatDate(`${day}T12:00`),
                  Store: ({ store }) => store.name,
                  Product: ({ product, subcontractor }) => (
                    <>
                      {product.name} {subcontractor && <span className="small muted">by {subcontractor}</span>}
                    </>
                  ),
                  Offers: ({ redemptions }) => redemptions,
                  Discounts: ({ discounts }) => <Figure {...discounts} />,
                  Returns: ({ returns }) => <Figure {...returns} />,
                  Rebates: ({ rebates }) => <Figure {...rebates} />,
                  Net: ({ net }) => (
                    <strong>
                      <Figure {...net} />
                    </strong>
                  ),
                }}
              />
            </>
          )
        }
      </Loaded>
    </>
  );
}

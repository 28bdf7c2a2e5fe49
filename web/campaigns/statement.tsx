import { useApolloClient, useQuery } from "@apollo/client/react";
import { ReceiptText } from "lucide-react";
import { type ReactNode, useState } from "react";
import {
  StatementCsvDocument,
  StatementDocument,
  StatementLinesDocument,
  type StatementQueryVariables,
} from "../../generated/operations/web.ts";
import { ActionButton } from "../ui/action-button.tsx";
import { download } from "../ui/download.ts";
import { Field } from "../ui/form.tsx";
import { formatDate, formatMoney, plural } from "../ui/format.ts";
import { Empty, Loaded } from "../ui/states.tsx";
import { ListTable, MoneyFigure } from "../ui/table.tsx";

/** What one funder owes for a period, by default the current month. `children` are extra filters. */
export function Statement({ organizationId, children }: { organizationId?: string; children?: ReactNode }): ReactNode {
  const [period, setPeriod] = useState(() => {
    const year = new Date().getFullYear();
    const month = new Date().getMonth();
    // The Swedish locale writes a local date as YYYY-MM-DD.
    return {
      from: new Date(year, month, 1).toLocaleDateString("sv"),
      to: new Date(year, month + 1, 0).toLocaleDateString("sv"),
    };
  });
  const apollo = useApolloClient();
  const variables = { ...period, organizationId };
  const query = useQuery(StatementDocument, { variables, fetchPolicy: "no-cache" });

  async function downloadCsv(): Promise<void> {
    const { data } = await apollo.query({ query: StatementCsvDocument, variables, fetchPolicy: "no-cache" });
    download(`statement-${period.from}-${period.to}.csv`, "text/csv", `\uFEFF${data?.statement.csv}`);
  }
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
        {({ statement: { totals, redemptions } }) =>
          totals.length === 0 ? (
            <div className="card">
              <Empty icon={ReceiptText} title="No transactions in this period" />
            </div>
          ) : (
            <>
              <div className="spread wrap">
                <div>
                  <h2>Total: {totals.map((total) => formatMoney(total)).join(" and ")}</h2>
                  <p className="muted">{plural(redemptions, "offer")} used</p>
                </div>
                <ActionButton run={downloadCsv}>Download CSV</ActionButton>
              </div>
              <Lines key={JSON.stringify(variables)} variables={variables} />
            </>
          )
        }
      </Loaded>
    </>
  );
}

function Lines({ variables }: { variables: StatementQueryVariables }): ReactNode {
  const query = useQuery(StatementLinesDocument, { variables, fetchPolicy: "network-only" });
  const { hasNextPage, endCursor: after } = query.data?.statement.pagedLines.pageInfo ?? {};
  const loadMore = (): Promise<unknown> =>
    query.fetchMore({
      variables: { after },
      updateQuery: ({ statement: { pagedLines } }, { fetchMoreResult: { statement: next } }) => ({
        statement: {
          ...next,
          pagedLines: { ...next.pagedLines, nodes: [...pagedLines.nodes, ...next.pagedLines.nodes] },
        },
      }),
    });
  const list = {
    data: query.data?.statement.pagedLines.nodes,
    error: query.error,
    refetch: () => query.refetch(),
    loadMore: hasNextPage ? loadMore : undefined,
  };
  return (
    <ListTable
      caption="Statement"
      list={list}
      empty={null}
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
        Discounts: ({ discounts }) => <MoneyFigure {...discounts} />,
        Returns: ({ returns }) => <MoneyFigure {...returns} />,
        Rebates: ({ rebates }) => <MoneyFigure {...rebates} />,
        Net: ({ net }) => (
          <strong>
            <MoneyFigure {...net} />
          </strong>
        ),
      }}
    />
  );
}

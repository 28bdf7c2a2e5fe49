import { useQuery } from "@apollo/client/react";
import { type ReactNode, useState } from "react";
import { type AdviceBreakdown, AdviceFiguresDocument, type InsightFilter } from "../../generated/operations/web.ts";
import { SelectField } from "../ui/form.tsx";
import { formatPercent, formatSeconds } from "../ui/format.ts";
import { Loaded } from "../ui/states.tsx";
import { Table } from "../ui/table.tsx";

const BREAKDOWNS: Record<AdviceBreakdown, string> = { PRODUCT: "Product", STORE: "Store", STAFF: "Staff member" };

export function Advice({ filter }: { filter: InsightFilter }): ReactNode {
  const [by, setBy] = useState<AdviceBreakdown>("PRODUCT");
  return (
    <section className="stack">
      <div className="row">
        <SelectField
          name="adviceBy"
          label="Requests for help by"
          options={Object.entries(BREAKDOWNS)}
          onChange={({ target }) => setBy(target.value as AdviceBreakdown)}
        />
      </div>
      <Loaded query={useQuery(AdviceFiguresDocument, { variables: { filter, by }, fetchPolicy: "no-cache" })}>
        {({ adviceFigures: rows }) =>
          rows.length === 0 ? (
            <p className="card muted">Nobody asked for help in this period.</p>
          ) : (
            <Table
              caption="Advice"
              rows={rows}
              keyOf={(_, index) => String(index)}
              columns={{
                [BREAKDOWNS[by]]: ({ product, store, staffMember }) => (product ?? store ?? staffMember)?.name,
                Requests: ({ requests }) => requests,
                Helped: ({ completed }) => completed,
                "Waiting time": ({ secondsToArrive }) => secondsToArrive && formatSeconds(secondsToArrive),
                Rating: ({ rating }) => rating?.toFixed(1),
                "Bought afterwards": ({ boughtAfter, completed }) => formatPercent(boughtAfter, completed),
              }}
            />
          )
        }
      </Loaded>
    </section>
  );
}

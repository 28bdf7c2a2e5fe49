import type { ReactNode } from "react";
import { type IntervalFragment, UpliftsDocument, type UpliftVerdict } from "../../generated/operations/web.ts";
import { useList } from "../api/use-list.ts";
import { formatMoney } from "../ui/format.ts";
import { Badge, Loaded } from "../ui/states.tsx";
import { Table } from "../ui/table.tsx";
import { UpliftDue } from "./noise.tsx";

const VERDICTS: Record<UpliftVerdict, ReactNode> = {
  TOO_EARLY: <Badge>Too early to tell</Badge>,
  NO_CLEAR_EFFECT: <Badge>No clear effect</Badge>,
  INCREASE: <Badge tone="good">More shoppers buy</Badge>,
  DECREASE: <Badge tone="warn">Fewer shoppers buy</Badge>,
};

function interval(estimate: IntervalFragment | null | undefined, format: (value: number) => string): ReactNode {
  return (
    estimate && (
      <>
        {format(estimate.value)}{" "}
        <span className="small muted block">
          {format(estimate.low)} to {format(estimate.high)}
        </span>
      </>
    )
  );
}

export function Uplifts({ isRetailer }: { isRetailer: boolean }): ReactNode {
  return (
    <section className="stack">
      <div>
        <h2>Uplift compared with control groups</h2>
        <p className="small muted">
          Covers every shopper in either group, for the week after their first scan, with 95% confidence intervals. The
          filters above do not apply. {!isRetailer && <UpliftDue />}
        </p>
      </div>
      <Loaded query={useList(UpliftsDocument, {}, { allPages: true })}>
        {(campaigns) => {
          const rows = campaigns.flatMap(({ id, title, uplift }) => (uplift ? [{ id, title, ...uplift }] : []));
          if (rows.length === 0) return <p className="card muted">No campaign has a control group.</p>;
          return (
            <Table
              caption="Uplift"
              rows={rows}
              keyOf={({ id }) => id}
              columns={{
                Campaign: ({ title }) => title,
                "Offer group / control group": ({ offered, control }) =>
                  `${isRetailer ? "" : "about "}${offered.shoppers} / ${control.shoppers}`,
                Result: ({ verdict }) => VERDICTS[verdict],
                "Purchase rate": ({ purchaseRate }) =>
                  interval(
                    purchaseRate,
                    (share) =>
                      `${(100 * share).toLocaleString(undefined, { maximumFractionDigits: 1, signDisplay: "exceptZero" })} points`,
                  ),
                "Spend per shopper": ({ spendPerShopper, spendCap, cost }) => (
                  <>
                    {interval(spendPerShopper, (minor) =>
                      formatMoney({ ...cost, minor: Math.round(minor) }, { signDisplay: "exceptZero" }),
                    )}
                    {spendPerShopper && spendCap && (
                      <span className="small muted block">counting up to {formatMoney(spendCap)} each</span>
                    )}
                  </>
                ),
                "Extra sales per unit of discount": ({ returnOnDiscount }) =>
                  interval(returnOnDiscount, (ratio) => ratio.toFixed(2)),
              }}
            />
          );
        }}
      </Loaded>
    </section>
  );
}

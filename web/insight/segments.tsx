import { useQuery } from "@apollo/client/react";
import type { ReactNode } from "react";
import { type SegmentRuleInput, SegmentRulesSetDocument, SegmentsDocument } from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { Dialog } from "../ui/dialog.tsx";
import { Field, Form } from "../ui/form.tsx";
import { formatEnum, formatMoney } from "../ui/format.ts";
import { RemovableList } from "../ui/removable-list.tsx";
import { Loaded } from "../ui/states.tsx";
import { useStores } from "../ui/store-select.tsx";
import { BarChart } from "./charts.tsx";

function ruleInWords({
  segment,
  boughtWithinDays,
  notBoughtForDays,
  minPurchaseDays,
  minSpend,
}: SegmentRuleInput): string {
  const parts = [
    boughtWithinDays && `bought within ${boughtWithinDays} days`,
    notBoughtForDays && `no purchase for ${notBoughtForDays} days`,
    minPurchaseDays && `bought on ${minPurchaseDays} days or more`,
    minSpend && `spent ${formatMoney(minSpend)} or more`,
  ];
  return `${segment}: ${parts.filter(Boolean).join(", ") || "everyone who has bought"}`;
}

export function Segments(): ReactNode {
  const query = useQuery(SegmentsDocument, { fetchPolicy: "no-cache", pollInterval: 10_000 });
  const set = useAction(SegmentRulesSetDocument);
  const currency = useStores()[0]?.currency ?? "USD";
  const rules = (query.data?.segmentRules ?? []).map(
    ({ segment, boughtWithinDays, notBoughtForDays, minPurchaseDays, minSpend }): SegmentRuleInput =>
      ({
        segment,
        boughtWithinDays,
        notBoughtForDays,
        minPurchaseDays,
        minSpend: minSpend && { minor: minSpend.minor, currency: minSpend.currency },
      }) satisfies Record<keyof SegmentRuleInput, unknown>,
  );
  const save = (changed: SegmentRuleInput[]): Promise<unknown> =>
    set({ input: { rules: changed } }).then(() => query.refetch());
  return (
    <Loaded query={query}>
      {({ segmentSizes }) => (
        <div className="columns broad">
          <section className="card stack">
            <h2>Segments</h2>
            {segmentSizes.length === 0 && (
              <p className="muted">Segments are calculated from purchases. Import purchases to see them.</p>
            )}
            <BarChart
              bars={segmentSizes.map(({ segment, shoppers }) => ({ label: formatEnum(segment), value: shoppers }))}
            />
          </section>
          <section className="card stack">
            <h2>Custom segments</h2>
            <RemovableList
              items={rules.map((rule, at) => ({ id: String(at), label: ruleInWords(rule) }))}
              emptyText="None yet. The first custom segment that matches a shopper replaces their calculated segment."
              remove={(at) => save(rules.toSpliced(Number(at), 1))}
            />
            <div className="row">
              <Dialog title="Add a segment">
                {(close) => (
                  <Form
                    submit="Add"
                    onSubmit={(values) =>
                      save([
                        ...rules,
                        {
                          segment: values.text("segment"),
                          boughtWithinDays: values.number("within"),
                          notBoughtForDays: values.number("without"),
                          minPurchaseDays: values.number("days"),
                          minSpend: values.money("spend", currency),
                        },
                      ]).then(close)
                    }
                  >
                    <Field name="segment" label="Name" required />
                    <Field name="within" label="Maximum days since last purchase" type="number" min={0} />
                    <Field name="without" label="Minimum days since last purchase" type="number" min={0} />
                    <Field name="days" label="Minimum days with a purchase" type="number" min={0} />
                    <Field name="spend" label={`Minimum spend (${currency})`} inputMode="decimal" />
                  </Form>
                )}
              </Dialog>
            </div>
          </section>
        </div>
      )}
    </Loaded>
  );
}

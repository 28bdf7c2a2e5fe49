import { type ReactNode, useState } from "react";
import { FlaggedSalesDocument, PartnerNamesDocument } from "../../generated/operations/web.ts";
import { useList } from "../api/use-list.ts";
import { Statement } from "../campaigns/statement.tsx";
import { type Option, SelectField } from "../ui/form.tsx";
import { formatEnum, formatTime } from "../ui/format.ts";
import { Page } from "../ui/page.tsx";
import { ListTable, MoneyFigure } from "../ui/table.tsx";

export function Statements(): ReactNode {
  const partners = useList(PartnerNamesDocument, {}, { allPages: true }).data ?? [];
  const [organizationId, setOrganizationId] = useState("chain");
  return (
    <Page
      title="Statements"
      lead="What each funder owes, from the ledger. Partners see their own statement for completed days."
    >
      <Statement organizationId={organizationId}>
        <SelectField
          name="funder"
          label="Funder"
          options={[["chain", "The retailer"], ...partners.map(({ id, name }): Option => [id, name])]}
          onChange={(event) => setOrganizationId(event.target.value)}
        />
      </Statement>
      <section className="stack">
        <h2>Flagged sales</h2>
        <p className="muted">
          The retailer funded part of these discounts, because a till was offline or an offer exceeded its remaining
          budget.
        </p>
        <ListTable
          caption="Flagged sales"
          list={useList(FlaggedSalesDocument, {})}
          keyOf={({ id }) => id}
          empty={<p className="muted">None.</p>}
          columns={{
            Time: ({ at }) => formatTime(at),
            Store: ({ store }) => store.name,
            Reason: ({ flags }) => flags.map(formatEnum).join(", "),
            Discount: ({ discount }) => <MoneyFigure {...discount} />,
            Receipt: ({ id }) => <code>{id}</code>,
          }}
        />
      </section>
    </Page>
  );
}

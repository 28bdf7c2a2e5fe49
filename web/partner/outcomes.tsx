import { useQuery } from "@apollo/client/react";
import type { ReactNode } from "react";
import { OfferOutcomesDocument } from "../../generated/operations/web.ts";
import { Page } from "../ui/desk.tsx";
import { formatDate } from "../ui/format.ts";
import { Loaded } from "../ui/states.tsx";
import { Table } from "../ui/table.tsx";

export function Outcomes(): ReactNode {
  return (
    <Page
      title="Offers"
      lead="Yours and your subcontractors'. What shoppers did shows once the day is over, so that no shopper can be told by the time."
    >
      <Loaded query={useQuery(OfferOutcomesDocument, { fetchPolicy: "no-cache" })}>
        {({ offerTotals, offerOutcomes }) => (
          <Table
            caption="What became of the offers"
            rows={[
              { when: "So far", where: "All stores", ...offerTotals },
              ...offerOutcomes.map(({ day, store, counts }) => ({
                when: formatDate(`${day}T12:00`),
                where: store.name,
                ...counts,
              })),
            ]}
            keyOf={({ when, where }) => when + where}
            columns={{
              Day: (row) => row.when,
              Store: (row) => row.where,
              Made: (row) => row.issued,
              Seen: (row) => row.viewed,
              Saved: (row) => row.accepted,
              Used: (row) => row.redeemed,
              Expired: (row) => row.expired,
            }}
          />
        )}
      </Loaded>
    </Page>
  );
}

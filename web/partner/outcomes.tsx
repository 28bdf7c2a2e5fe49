import { useQuery } from "@apollo/client/react";
import type { ReactNode } from "react";
import { OfferOutcomesDocument } from "../../generated/operations/web.ts";
import { AboutTheFigures, NoisyCount } from "../insight/noise.tsx";
import { formatDate } from "../ui/format.ts";
import { Page } from "../ui/page.tsx";
import { Loaded } from "../ui/states.tsx";
import { Table } from "../ui/table.tsx";

export function Outcomes(): ReactNode {
  return (
    <Page title="Offers" lead="Your own and your subcontractors' offers. The number made so far includes today.">
      <AboutTheFigures />
      <Loaded query={useQuery(OfferOutcomesDocument, { fetchPolicy: "no-cache" })}>
        {({ offerTotals, offerOutcomes }) => (
          <Table
            caption="Offer results"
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
              Seen: (row) => <NoisyCount value={row.viewed} margin={row.margins.viewed} />,
              Saved: (row) => <NoisyCount value={row.accepted} margin={row.margins.accepted} />,
              Used: (row) => <NoisyCount value={row.redeemed} margin={row.margins.redeemed} />,
              Expired: (row) => <NoisyCount value={row.expired} margin={row.margins.redeemed} />,
            }}
          />
        )}
      </Loaded>
    </Page>
  );
}

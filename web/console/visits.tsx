import { Footprints } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Link } from "wouter";
import { type VisitEndReason, VisitsDocument } from "../../generated/operations/web.ts";
import { useList } from "../api/use-list.ts";
import { SelectField } from "../ui/form.tsx";
import { formatMinutes, formatTime } from "../ui/format.ts";
import { Page } from "../ui/page.tsx";
import { Badge, Empty } from "../ui/states.tsx";
import { StoreSelect } from "../ui/store-select.tsx";
import { ListTable } from "../ui/table.tsx";

export const LIVE_EVERY_MS = 3000;

export const END_REASONS: Record<VisitEndReason, string> = {
  REQUESTED: "Ended by the shopper",
  REPLACED: "Checked in again",
  TIMED_OUT: "Timed out",
  LEFT_STORE: "Left the store",
};

export function Visits(): ReactNode {
  const [storeId, setStoreId] = useState("");
  const [live, setLive] = useState(true);
  const visits = useList(
    VisitsDocument,
    { filter: { storeId: storeId || null, live } },
    { pollInterval: live ? LIVE_EVERY_MS : undefined },
  );

  return (
    <Page title="Visits" lead="Who is shopping, without their names. Times are in each store's time zone.">
      <div className="columns filters">
        <SelectField
          name="live"
          label="Show"
          options={[
            ["live", "In progress"],
            ["finished", "Finished"],
          ]}
          onChange={(event) => setLive(event.target.value === "live")}
        />
        <StoreSelect noStoreLabel="All stores" onChange={(event) => setStoreId(event.target.value)} />
      </div>
      <ListTable
        caption="List of visits"
        list={visits}
        keyOf={(visit) => visit.id}
        empty={
          <Empty icon={Footprints} title={live ? "Nobody is checked in" : "No finished visits"}>
            A visit starts when a shopper checks in with the app.
          </Empty>
        }
        columns={{
          Started: ({ id, startedAt, store }) => (
            <Link href={`/visits/${id}`}>{formatTime(startedAt, store.timeZone)}</Link>
          ),
          Store: ({ store }) => store.name,
          Duration: ({ startedAt, endedAt }) =>
            formatMinutes((endedAt ? Date.parse(endedAt) : Date.now()) - Date.parse(startedAt)),
          Scans: ({ scannedProducts }) => scannedProducts.length,
          Offers: ({ offers }) => offers.length,
          Saved: ({ offers }) => offers.filter(({ state }) => state === "ACCEPTED" || state === "REDEEMED").length,
          "Asked for help": ({ adviceRequests }) => (adviceRequests.length > 0 ? "Yes" : "No"),
          Status: ({ endReason }) =>
            endReason ? <Badge>{END_REASONS[endReason]}</Badge> : <Badge tone="good">Live</Badge>,
        }}
      />
    </Page>
  );
}

import { useQuery } from "@apollo/client/react";
import { Download, Footprints } from "lucide-react";
import { type ReactNode, useState } from "react";
import {
  type TimelineKind,
  type VisitEndReason,
  VisitTimelineDocument,
  type VisitTimelineQuery,
} from "../../generated/operations/web.ts";
import { OfferHistory } from "../insight/offer-history.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { download } from "../ui/download.ts";
import { Checkbox } from "../ui/form.tsx";
import { formatEnum, formatTime } from "../ui/format.ts";
import { Page } from "../ui/page.tsx";
import { Badge, Empty, Loaded } from "../ui/states.tsx";
import { Table } from "../ui/table.tsx";
import { END_REASONS, LIVE_EVERY_MS } from "./visits.tsx";

type Visit = NonNullable<VisitTimelineQuery["visit"]>;
type Entry = Visit["timeline"][number];

const WORDING: Record<TimelineKind, (detail: string) => string> = {
  CHECK_IN: () => "Checked in",
  SCAN: () => "Scanned",
  OFFER: (state) => `Offer ${state.toLowerCase()}`,
  ADVICE: (state) => (state === "WAITING" ? "Asked for help" : `Help: ${state.toLowerCase()}`),
  END: (reason) => END_REASONS[reason as VisitEndReason],
  REQUEST: (fields) => `Request: ${fields}`,
  PUSH: (fields) => `Push: ${fields}`,
};

const isTraffic = ({ kind }: Entry): boolean => kind === "REQUEST" || kind === "PUSH";

export function Timeline({ id }: { id: string }): ReactNode {
  const query = useQuery(VisitTimelineDocument, {
    variables: { id },
    fetchPolicy: "no-cache",
    pollInterval: LIVE_EVERY_MS,
  });
  return (
    <Loaded query={query}>
      {({ visit }) =>
        visit ? (
          <Entries visit={visit} />
        ) : (
          <Page title="Visit">
            <Empty icon={Footprints} title="This visit does not exist, or has been deleted" />
          </Page>
        )
      }
    </Loaded>
  );
}

function Entries({ visit }: { visit: Visit }): ReactNode {
  const [showsTraffic, setShowsTraffic] = useState(false);
  const { id, store, startedAt, timeline } = visit;
  const { timeZone } = store;
  const json = (): string =>
    JSON.stringify(visit, (key, value: unknown) => (key === "__typename" ? undefined : value), 2);

  return (
    <Page
      title={`A visit to ${store.name}`}
      lead={formatTime(startedAt, timeZone)}
      actions={
        <button
          type="button"
          className="button"
          onClick={() => download(`visit-${id}.json`, "application/json", json())}
        >
          <Download size={18} /> Export
        </button>
      }
    >
      <Checkbox
        label="Show the phone's API requests"
        checked={showsTraffic}
        onChange={() => setShowsTraffic(!showsTraffic)}
      />
      <Table
        caption="Timeline"
        rows={timeline.filter((entry) => showsTraffic || !isTraffic(entry))}
        keyOf={(_, index) => String(index)}
        columns={{
          Time: ({ at }) => <span className="figure">{new Date(at).toLocaleTimeString(undefined, { timeZone })}</span>,
          "What happened": (entry) => (
            <span className={isTraffic(entry) ? "muted" : undefined}>{WORDING[entry.kind](entry.detail ?? "")}</span>
          ),
          "Product or offer": ({ offer, product }) =>
            offer ? (
              <Dialog title={offer.title} variant="quiet small">
                {() => <OfferHistory id={offer.id} />}
              </Dialog>
            ) : (
              product?.name
            ),
          ...(showsTraffic && {
            Response: ({ durationMs, errorCode }: Entry) =>
              errorCode ? (
                <Badge tone="warn">{formatEnum(errorCode)}</Badge>
              ) : (
                typeof durationMs === "number" && `${durationMs} ms`
              ),
          }),
        }}
      />
    </Page>
  );
}

import { useQuery } from "@apollo/client/react";
import { ChartColumn } from "lucide-react";
import { type ReactNode, useState } from "react";
import {
  type Breakdown,
  type FiguresFragment,
  FunnelBreakdownDocument,
  type InsightFilter,
  type MarginsFragment,
  OverviewDocument,
  type OverviewQuery,
} from "../../generated/operations/web.ts";
import { useViewer } from "../account/signed-in.tsx";
import { download } from "../ui/download.ts";
import { Choice, Field, type Option } from "../ui/form.tsx";
import { formatDate, formatMoney, formatPercent, formatSeconds, inWords } from "../ui/format.ts";
import { Page } from "../ui/page.tsx";
import { Empty, Loaded, Tiles } from "../ui/states.tsx";
import { StoreChoice, useStores } from "../ui/store-select.tsx";
import { Table } from "../ui/table.tsx";
import { Advice } from "./advice.tsx";
import { type Bar, Bars, Columns } from "./charts.tsx";
import { AboutTheFigures, Count, isTooFew } from "./noise.tsx";
import { Segments } from "./segments.tsx";
import { Uplifts } from "./uplift.tsx";

const DAY_MS = 86_400_000;

/** A partner's figures change only once a day. */
const refreshing = (isChain: boolean): { fetchPolicy: "no-cache"; pollInterval: number } => ({
  fetchPolicy: "no-cache",
  pollInterval: isChain ? 10_000 : 0,
});

const dayOf = (time: number): string => new Date(time).toISOString().slice(0, 10);
/** By the viewer's own calendar. East of Greenwich, the date in UTC would hide this morning's figures. */
const daysAgo = (days: number): string => dayOf(Date.now() - new Date().getTimezoneOffset() * 60_000 - days * DAY_MS);
const costOf = ({ cost }: FiguresFragment): string => cost.map((amount) => formatMoney(amount)).join(" + ") || "None";

type Counted = keyof MarginsFragment;

const counted =
  (name: Counted) =>
  ({ figures }: { figures: FiguresFragment }): ReactNode => (
    <Count value={figures[name]} margin={figures.margins?.[name]} />
  );

export function Dashboard(): ReactNode {
  const { rights, kind } = useViewer();
  const isChain = kind === "ADMIN";
  const [filter, setFilter] = useState<InsightFilter>({ from: daysAgo(27), to: daysAgo(0) });
  const set =
    (name: keyof InsightFilter) =>
    ({ target: { value } }: { target: { value: string } }) =>
      setFilter({ ...filter, [name]: value || (name === "from" || name === "to" ? filter[name] : null) });
  const regions = [...new Set(useStores().map(({ region }) => region))].map((region): Option => [region, region]);
  const overview = useQuery(OverviewDocument, { variables: { filter }, ...refreshing(isChain) });

  return (
    <Page
      title="Dashboard"
      lead={
        isChain
          ? "What the offers and the advice earned. Days are each store's own."
          : "Your products and offers, on days that are over."
      }
    >
      {!isChain && <AboutTheFigures />}
      <div className="columns">
        <Field name="from" label="From" type="date" defaultValue={filter.from} onChange={set("from")} />
        <Field name="to" label="To" type="date" defaultValue={filter.to} onChange={set("to")} />
        <StoreChoice none="All stores" onChange={set("storeId")} />
        <Choice name="region" label="Region" options={[["", "All regions"], ...regions]} onChange={set("region")} />
      </div>
      <Loaded query={overview}>{(data) => <Overview {...data} filter={filter} isChain={isChain} />}</Loaded>
      <Breakdowns filter={filter} isChain={isChain} bySegment={rights.includes("PROFILES_READ")} />
      {(isChain || rights.includes("BRAND_CAMPAIGNS_MANAGE")) && <Uplifts isChain={isChain} />}
      {isChain && <Advice filter={filter} />}
      {isChain && <Segments />}
    </Page>
  );
}

function Overview({
  simulatedUntil,
  funnel: { total, rows },
  scannedNotBought,
  filter: { from, to },
  isChain,
}: OverviewQuery & { filter: InsightFilter; isChain: boolean }): ReactNode {
  if (rows.length === 0)
    return (
      <div className="card">
        <Empty icon={ChartColumn} title={isChain ? "Nothing to show for these days" : "No figures for these days yet"}>
          {!isChain && "A day's figures come once it is over. Until then, Offers shows how many you have made."}
        </Empty>
      </div>
    );
  const days = Array.from({ length: (Date.parse(to) - Date.parse(from)) / DAY_MS + 1 }, (_, offset) =>
    dayOf(Date.parse(from) + offset * DAY_MS),
  ).map((day) => {
    const { issued = 0, redeemed = 0, margins } = rows.find(({ key }) => key === day)?.figures ?? {};
    return {
      label: formatDate(`${day}T12:00`),
      values: [issued, redeemed],
      isClear: redeemed > 0 && !isTooFew(redeemed, margins?.redeemed),
    };
  });
  // Columns of nothing but noise would look like good and bad days.
  const series = isChain
    ? ["Offers made", "Used"]
    : days.some(({ isClear }) => isClear)
      ? ["Offers made", "Used, roughly"]
      : ["Offers made"];
  const { margins } = total;
  const step = (label: string, name: Counted, seconds: number | null | undefined): Bar => ({
    label,
    value: total[name],
    margin: margins?.[name],
    note: typeof seconds === "number" ? `after ${formatSeconds(seconds)}` : "",
  });
  const unbought = scannedNotBought.rows.filter(({ figures }) => figures.scans > figures.bought).slice(0, 5);
  return (
    <>
      {simulatedUntil && from <= simulatedUntil && (
        <p className="notice">The history up to {formatDate(simulatedUntil)} is simulated.</p>
      )}
      <Tiles
        figures={{
          Scans: total.scans.toLocaleString(),
          ...(isChain
            ? {
                "Offers used": total.redeemed.toLocaleString(),
                "Of those made": formatPercent(total.redeemed, total.issued),
              }
            : {
                "Offers made": total.issued.toLocaleString(),
                "Offers used": <Count value={total.redeemed} margin={margins?.redeemed} />,
              }),
          Cost: costOf(total),
        }}
      />
      <section className="card">
        <Columns
          series={series}
          days={days.map(({ label, values }) => ({ label, values: values.slice(0, series.length) }))}
        />
      </section>
      <div className="columns broad">
        <section className="card stack">
          <h2>From scan to till</h2>
          <Bars
            bars={[
              step("Scans", "scans", null),
              step("Offers made", "issued", total.secondsToIssue),
              step("Seen", "viewed", total.secondsToView),
              step("Saved", "accepted", total.secondsToAccept),
              step("Used", "redeemed", total.secondsToRedeem),
            ]}
          />
        </section>
        <section className="card stack">
          <h2>Scanned, and not bought</h2>
          <Bars
            bars={unbought.map(({ label, figures: { scans, bought, margins } }) => ({
              label,
              value: scans - bought,
              margin: margins?.bought,
              note: `of ${scans.toLocaleString()} scans`,
            }))}
          />
        </section>
      </div>
    </>
  );
}

function Breakdowns({
  filter,
  isChain,
  bySegment,
}: {
  filter: InsightFilter;
  isChain: boolean;
  bySegment: boolean;
}): ReactNode {
  const [by, setBy] = useState<Breakdown>("CAMPAIGN");
  const query = useQuery(FunnelBreakdownDocument, { variables: { filter, by }, ...refreshing(isChain) });
  const breakdowns: Breakdown[] = [
    "CAMPAIGN",
    "PRODUCT",
    "STORE",
    "REGION",
    "DAY",
    ...(bySegment ? (["SEGMENT"] as const) : []),
  ];
  return (
    <section className="stack">
      <div className="spread wrap">
        <Choice
          name="by"
          label="Offers by"
          options={breakdowns.map((each) => [each, inWords(each)])}
          onChange={({ target }) => setBy(target.value as Breakdown)}
        />
        <button
          type="button"
          className="button"
          disabled={!query.data}
          onClick={() => download(`offers-by-${by.toLowerCase()}.csv`, "text/csv", `\uFEFF${query.data?.funnel.csv}`)}
        >
          Export as CSV
        </button>
      </div>
      <Loaded query={query}>
        {({ funnel }) => (
          <Table<(typeof funnel.rows)[number]>
            caption="The breakdown"
            rows={funnel.rows.slice(0, by === "DAY" ? undefined : 25)}
            keyOf={({ key }) => key}
            columns={{
              [inWords(by)]: ({ label }) => label,
              ...(by !== "CAMPAIGN" && {
                Scans: counted("scans"),
                "Asked for help": counted("helpRequests"),
              }),
              Made: counted("issued"),
              Seen: counted("viewed"),
              Saved: counted("accepted"),
              Used: counted("redeemed"),
              Cost: ({ figures }) => <span className="figure">{costOf(figures)}</span>,
            }}
          />
        )}
      </Loaded>
    </section>
  );
}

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
import { Field, type Option, SelectField } from "../ui/form.tsx";
import { formatDate, formatEnum, formatMoney, formatPercent, formatSeconds } from "../ui/format.ts";
import { Page } from "../ui/page.tsx";
import { Empty, Loaded, Tiles } from "../ui/states.tsx";
import { StoreSelect, useStores } from "../ui/store-select.tsx";
import { Table } from "../ui/table.tsx";
import { Advice } from "./advice.tsx";
import { type Bar, BarChart, ColumnChart } from "./charts.tsx";
import { AboutTheFigures, isTooFew, NoisyCount } from "./noise.tsx";
import { Segments } from "./segments.tsx";
import { Uplifts } from "./uplift.tsx";

const DAY_MS = 86_400_000;

/** Only the retailer's dashboard polls, because a partner's figures change only once a day. */
const pollingOptions = (isRetailer: boolean): { fetchPolicy: "no-cache"; pollInterval: number } => ({
  fetchPolicy: "no-cache",
  pollInterval: isRetailer ? 10_000 : 0,
});

const dayOf = (time: number): string => new Date(time).toISOString().slice(0, 10);
/** Uses the viewer's time zone. East of Greenwich, the UTC date would hide this morning's figures. */
const daysAgo = (days: number): string => dayOf(Date.now() - new Date().getTimezoneOffset() * 60_000 - days * DAY_MS);
const costOf = ({ cost }: FiguresFragment): string => cost.map((amount) => formatMoney(amount)).join(" + ") || "None";

type CountName = keyof MarginsFragment;

const countColumn =
  (name: CountName) =>
  ({ figures }: { figures: FiguresFragment }): ReactNode => (
    <NoisyCount value={figures[name]} margin={figures.margins?.[name]} />
  );

export function Dashboard(): ReactNode {
  const { rights, kind } = useViewer();
  const isRetailer = kind === "ADMIN";
  const [filter, setFilter] = useState<InsightFilter>({ from: daysAgo(27), to: daysAgo(0) });
  const filterSetter =
    (name: keyof InsightFilter) =>
    ({ target: { value } }: { target: { value: string } }) =>
      setFilter({ ...filter, [name]: value || (name === "from" || name === "to" ? filter[name] : null) });
  const regions = [...new Set(useStores().map(({ region }) => region))].map((region): Option => [region, region]);
  const overview = useQuery(OverviewDocument, { variables: { filter }, ...pollingOptions(isRetailer) });

  return (
    <Page
      title="Dashboard"
      lead={
        isRetailer
          ? "Results of offers and staff advice. Dates are in each store's time zone."
          : "Results for your products and offers, for completed days."
      }
    >
      {!isRetailer && <AboutTheFigures />}
      <div className="columns">
        <Field name="from" label="From" type="date" defaultValue={filter.from} onChange={filterSetter("from")} />
        <Field name="to" label="To" type="date" defaultValue={filter.to} onChange={filterSetter("to")} />
        <StoreSelect noStoreLabel="All stores" onChange={filterSetter("storeId")} />
        <SelectField
          name="region"
          label="Region"
          options={[["", "All regions"], ...regions]}
          onChange={filterSetter("region")}
        />
      </div>
      <Loaded query={overview}>{(data) => <Overview {...data} filter={filter} isRetailer={isRetailer} />}</Loaded>
      <Breakdowns filter={filter} isRetailer={isRetailer} bySegment={rights.includes("PROFILES_READ")} />
      {(isRetailer || rights.includes("BRAND_CAMPAIGNS_MANAGE")) && <Uplifts isRetailer={isRetailer} />}
      {isRetailer && <Advice filter={filter} />}
      {isRetailer && <Segments />}
    </Page>
  );
}

function Overview({
  simulatedUntil,
  funnel: { total, rows },
  scannedNotBought,
  filter: { from, to },
  isRetailer,
}: OverviewQuery & { filter: InsightFilter; isRetailer: boolean }): ReactNode {
  if (rows.length === 0)
    return (
      <div className="card">
        <Empty icon={ChartColumn} title={isRetailer ? "No data for this period" : "No figures for this period yet"}>
          {!isRetailer &&
            "Figures are published after each day ends. Until then, the Offers page shows how many offers you have made."}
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
  // A partner's redemptions are left out if they are only noise, which would look like good and bad days.
  const series = ["Offers made"];
  if (isRetailer) series.push("Used");
  else if (days.some(({ isClear }) => isClear)) series.push("Used (approximate)");
  const { margins } = total;
  const step = (label: string, name: CountName, seconds: number | null | undefined): Bar => ({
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
          ...(isRetailer
            ? {
                "Offers used": total.redeemed.toLocaleString(),
                "Redemption rate": formatPercent(total.redeemed, total.issued),
              }
            : {
                "Offers made": total.issued.toLocaleString(),
                "Offers used": <NoisyCount value={total.redeemed} margin={margins?.redeemed} />,
              }),
          Cost: costOf(total),
        }}
      />
      <section className="card">
        <ColumnChart
          series={series}
          days={days.map(({ label, values }) => ({ label, values: values.slice(0, series.length) }))}
        />
      </section>
      <div className="columns broad">
        <section className="card stack">
          <h2>From scan to till</h2>
          <BarChart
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
          <h2>Scanned but not bought</h2>
          <BarChart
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
  isRetailer,
  bySegment,
}: {
  filter: InsightFilter;
  isRetailer: boolean;
  bySegment: boolean;
}): ReactNode {
  const [by, setBy] = useState<Breakdown>("CAMPAIGN");
  const query = useQuery(FunnelBreakdownDocument, { variables: { filter, by }, ...pollingOptions(isRetailer) });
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
        <SelectField
          name="by"
          label="Offers by"
          options={breakdowns.map((each) => [each, formatEnum(each)])}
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
            caption="Offer breakdown"
            rows={funnel.rows.slice(0, by === "DAY" ? undefined : 25)}
            keyOf={({ key }) => key}
            columns={{
              [formatEnum(by)]: ({ label }) => label,
              ...(by !== "CAMPAIGN" && {
                Scans: countColumn("scans"),
                "Asked for help": countColumn("helpRequests"),
              }),
              Made: countColumn("issued"),
              Seen: countColumn("viewed"),
              Saved: countColumn("accepted"),
              Used: countColumn("redeemed"),
              Cost: ({ figures }) => <span className="figure">{costOf(figures)}</span>,
            }}
          />
        )}
      </Loaded>
    </section>
  );
}

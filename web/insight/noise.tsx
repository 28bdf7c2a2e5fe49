// Displays partners' statistics, which have random noise added for differential privacy.
import { useQuery } from "@apollo/client/react";
import type { ReactNode } from "react";
import { PartnerStatisticsDocument } from "../../generated/operations/web.ts";
import { formatDate, formatTime } from "../ui/format.ts";

/** A noisy count says nothing when it is no larger than its margin of error. Even a zero does not then mean "none". */
export const isTooFew = (value: number, margin = 0): boolean => margin > 0 && value <= margin;

export function countInWords(value: number, margin = 0): string {
  if (isTooFew(value, margin)) return "too few to tell";
  return (margin > 0 ? "about " : "") + value.toLocaleString();
}

export function marginInWords(value: number, margin = 0): string {
  return margin > 0 && !isTooFew(value, margin) ? `give or take ${margin.toLocaleString()}` : "";
}

export function NoisyCount({ value, margin }: { value: number; margin?: number }): ReactNode {
  const note = marginInWords(value, margin);
  return (
    <>
      <span className={isTooFew(value, margin) ? "small muted" : undefined}>{countInWords(value, margin)}</span>
      {note && <span className="small muted block"> {note}</span>}
    </>
  );
}

/** Explains to a partner why today's figures are missing, and why some counts are approximate. */
export function AboutTheFigures(): ReactNode {
  const schedule = useQuery(PartnerStatisticsDocument, { fetchPolicy: "no-cache" }).data?.partnerStatistics;
  if (!schedule) return null;
  const { todayDueAt, publishedThrough, epsilon, stepsPerDay } = schedule;
  return (
    <section className="card stack tight" aria-label="About these figures">
      <p>
        <strong>Today's figures will be available by {formatTime(todayDueAt)}.</strong> The figures shown go up to{" "}
        {formatDate(`${publishedThrough}T12:00`)}.
      </p>
      <details className="small muted">
        <summary>Why some figures say “about” or “too few to tell”</summary>
        <p>
          Scans, offers made and costs are exact. Counts of shoppers' actions have a little random noise added, so that
          no figure shows what one person did. About 19 times in 20, the true count is within the “give or take”. The
          margin grows far more slowly than the counts do, so busy campaigns and long periods are the most precise.
        </p>
        <p>
          Up to {stepsPerDay} actions per shopper are counted each day. The retailer has set the privacy budget (ε) to{" "}
          {epsilon}. Your statement has the exact number of offers that you pay for.
        </p>
      </details>
    </section>
  );
}

export function UpliftDue(): ReactNode {
  const schedule = useQuery(PartnerStatisticsDocument, { fetchPolicy: "no-cache" }).data?.partnerStatistics;
  return (
    schedule &&
    `Each week, a shopper is counted only in the first of your campaigns that assigned them to a group. The intervals include the noise. Today's shoppers will be counted by ${formatDate(schedule.upliftDueAt)}.`
  );
}

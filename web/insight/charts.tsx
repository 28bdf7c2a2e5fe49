import "./charts.css";
import type { ReactNode } from "react";
import { countInWords, isTooFew, marginInWords } from "./noise.tsx";

export interface Bar {
  label: string;
  value: number;
  margin?: number;
  note?: ReactNode;
}

/** Horizontal bars with labels, scaled to the largest value. */
export function BarChart({ bars }: { bars: readonly Bar[] }): ReactNode {
  const largest = Math.max(...bars.map(({ value }) => value), 1);
  return (
    <dl className="bars">
      {bars.map(({ label, value, margin, note }) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>
            <span className="small">
              <strong className="figure">{countInWords(value, margin)}</strong>{" "}
              <span className="muted">
                {marginInWords(value, margin)} {note}
              </span>
            </span>
            {!isTooFew(value, margin) && <span className="bar" style={{ width: `${(100 * value) / largest}%` }} />}
          </dd>
        </div>
      ))}
    </dl>
  );
}

const HEIGHT = 100;

/** One column for each day. Up to three series are drawn on top of each other, the last in front. */
export function ColumnChart({
  series,
  days,
}: {
  series: readonly string[];
  days: readonly { label: string; values: number[] }[];
}): ReactNode {
  const largest = Math.max(...days.flatMap(({ values }) => values), 1);
  return (
    <figure className="chart stack tight">
      <figcaption className="spread small muted">
        <span>Up to {largest.toLocaleString()} a day</span>
        <span className="row">
          {series.map((name, seriesIndex) => (
            <span key={name} className={`key series-${seriesIndex}`}>
              {name}
            </span>
          ))}
        </span>
      </figcaption>
      <svg
        viewBox={`0 0 ${days.length} ${HEIGHT}`}
        preserveAspectRatio="none"
        role="img"
        aria-label={`${series.join(" and ")} by day. The breakdown by day has the figures.`}
      >
        {days.map(({ label, values }, dayIndex) => (
          <g key={label}>
            <title>{`${label}: ${values.map((value, seriesIndex) => `${value} ${series[seriesIndex]?.toLowerCase()}`).join(", ")}`}</title>
            {series.map((name, seriesIndex) => {
              const height = (HEIGHT * (values[seriesIndex] ?? 0)) / largest;
              return (
                <rect
                  key={name}
                  className={`series-${seriesIndex}`}
                  x={dayIndex + 0.12}
                  width={0.76}
                  y={HEIGHT - height}
                  height={height}
                />
              );
            })}
          </g>
        ))}
      </svg>
      <div className="spread small muted">
        <span>{days[0]?.label}</span>
        <span>{days.at(-1)?.label}</span>
      </div>
    </figure>
  );
}

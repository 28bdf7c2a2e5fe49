import "./charts.css";
import type { ReactNode } from "react";
import { countInWords, isTooFew, marginInWords } from "./noise.tsx";

export interface Bar {
  label: string;
  value: number;
  margin?: number;
  note?: ReactNode;
}

/** Labelled bars, each as long as its share of the longest. */
export function Bars({ bars }: { bars: readonly Bar[] }): ReactNode {
  const most = Math.max(...bars.map(({ value }) => value), 1);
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
            {!isTooFew(value, margin) && <span className="bar" style={{ width: `${(100 * value) / most}%` }} />}
          </dd>
        </div>
      ))}
    </dl>
  );
}

const HEIGHT = 100;

/** A column for each day, with up to three series one in front of the other. */
export function Columns({
  series,
  days,
}: {
  series: readonly string[];
  days: readonly { label: string; values: number[] }[];
}): ReactNode {
  const most = Math.max(...days.flatMap(({ values }) => values), 1);
  return (
    <figure className="chart stack tight">
      <figcaption className="spread small muted">
        <span>Up to {most.toLocaleString()} a day</span>
        <span className="row">
          {series.map((name, at) => (
            <span key={name} className={`key series-${at}`}>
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
        {days.map(({ label, values }, place) => (
          <g key={label}>
            <title>{`${label}: ${values.map((value, at) => `${value} ${series[at]?.toLowerCase()}`).join(", ")}`}</title>
            {series.map((name, at) => {
              const height = (HEIGHT * (values[at] ?? 0)) / most;
              return (
                <rect
                  key={name}
                  className={`series-${at}`}
                  x={place + 0.12}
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

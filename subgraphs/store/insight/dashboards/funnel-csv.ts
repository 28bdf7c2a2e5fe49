import { toDecimal } from "../../../../domain/money/money.ts";
import type { FunnelFigures, Margins } from "../../../../generated/schema/store.ts";
import { toCsv } from "../../../../platform/files/csv.ts";
import type { Funnel } from "./funnel.ts";

const inSnakeCase = (name: string): string => name.replace(/[A-Z]/g, "_$&").toLowerCase();

/** A partner's file ends with the margins of error. */
export function funnelCsv({ total: { cost, margins, ...counts }, rows }: Funnel): string {
  const names = Object.keys(counts) as Exclude<keyof FunnelFigures, "cost" | "margins">[];
  const marginNames = Object.keys(margins ?? {}) as (keyof Margins)[];
  const currencies = cost.map(({ currency }) => currency);
  return toCsv([
    [
      "key",
      "name",
      ...names.map(inSnakeCase),
      ...currencies.map((currency) => `cost (${currency})`),
      ...marginNames.map((name) => `${inSnakeCase(name)}_margin`),
    ],
    ...rows.map(({ key, label, figures }) => [
      key,
      label,
      ...names.map((name) => figures[name]),
      ...currencies.map((currency) => ({
        figure: toDecimal(figures.cost.find((each) => each.currency === currency) ?? { minor: 0, currency }),
      })),
      ...marginNames.map((name) => figures.margins?.[name]),
    ]),
  ]);
}

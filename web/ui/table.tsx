import type { ReactNode } from "react";
import type { Money } from "../../domain/money/money.ts";
import type { List } from "../api/use-list.ts";
import { ActionButton } from "./action-button.tsx";
import { formatMoney } from "./format.ts";
import { Loaded } from "./states.tsx";

/**
 * Maps each column's heading to the function that renders its cell. The heading `Actions` is for screen readers only.
 */
type Columns<Row> = Record<string, (row: Row) => ReactNode>;

interface TableProps<Row> {
  caption: string;
  columns: Columns<Row>;
  keyOf(row: Row, index: number): string;
}

export function Table<Row>({ caption, columns, keyOf, rows }: TableProps<Row> & { rows: readonly Row[] }): ReactNode {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a table that scrolls sideways must be reachable by keyboard
    <section className="table" aria-label={caption} tabIndex={0}>
      <table>
        <thead>
          <tr>
            {Object.keys(columns).map((heading) => (
              <th key={heading} scope="col">
                <span className={heading === "Actions" ? "visually-hidden" : undefined}>{heading}</span>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <tr key={keyOf(row, index)}>
              {Object.entries(columns).map(([heading, cell]) => (
                <td key={heading}>{heading === "Actions" ? <div className="row end">{cell(row)}</div> : cell(row)}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}

/** Shows a paged list: a spinner, an error, `empty` or the rows, and a "Show more" button if there are more pages. */
export function LoadedList<Row>({
  list,
  empty,
  children,
}: {
  list: List<Row>;
  empty: ReactNode;
  children(rows: Row[]): ReactNode;
}): ReactNode {
  return (
    <>
      <Loaded query={list}>{(rows) => (rows.length > 0 ? children(rows) : empty)}</Loaded>
      {list.loadMore && (
        <div className="row">
          <ActionButton run={list.loadMore}>Show more</ActionButton>
        </div>
      )}
    </>
  );
}

export function ListTable<Row>({
  list,
  empty,
  ...table
}: TableProps<Row> & { list: List<Row>; empty: ReactNode }): ReactNode {
  return (
    <LoadedList list={list} empty={<div className="card">{empty}</div>}>
      {(rows) => <Table rows={rows} {...table} />}
    </LoadedList>
  );
}

export function MoneyFigure({ minor, currency }: Money): ReactNode {
  return <span className="figure">{formatMoney({ minor, currency })}</span>;
}

import { toCsv } from "../platform/files/csv.ts";
import type { Rejection } from "./files/read.ts";

export type RejectionSummary = Omit<Rejection, "record">;

/** Counts rejected rows, and keeps the first `keep` of them to show to the user. */
export class Rejections {
  count = 0;
  readonly shown: RejectionSummary[] = [];
  readonly #keep: number;

  constructor(keep: number) {
    this.#keep = keep;
  }

  add(rejected: readonly Rejection[]): void {
    this.count += rejected.length;
    for (const { row, code, message } of rejected.slice(0, this.#keep - this.shown.length))
      this.shown.push({ row, code, message });
  }

  lines(): string[] {
    const more = this.count - this.shown.length;
    return [
      ...this.shown.map(({ row, message }) => `Row ${row}: ${message}`),
      ...(more > 0 ? [`… and ${more} more.`] : []),
    ];
  }
}

// These write the rejected rows as a CSV file that the user can fix and import again. That import ignores the two extra
// columns at the front. The byte-order mark tells Excel that the file is UTF-8.
export const rejectedCsvHeader = (header: readonly string[]): string =>
  `\uFEFF${toCsv([["rejected row", "rejected because", ...header]])}`;
export const rejectedCsvRows = (rejected: readonly Rejection[]): string =>
  toCsv(rejected.map(({ row, message, record }) => [row, message, ...record]));

import { toCsv } from "../platform/files/csv.ts";
import type { Rejection } from "./files/read.ts";

export type Reason = Omit<Rejection, "record">;

/** Counts rejected rows, and keeps the first `keep` of them to show to the user. */
export class Rejections {
  count = 0;
  readonly first: Reason[] = [];
  readonly #keep: number;

  constructor(keep: number) {
    this.#keep = keep;
  }

  add(rejected: readonly Rejection[]): void {
    this.count += rejected.length;
    for (const { row, code, message } of rejected.slice(0, this.#keep - this.first.length))
      this.first.push({ row, code, message });
  }

  lines(): string[] {
    const more = this.count - this.first.length;
    return [
      ...this.first.map(({ row, message }) => `Row ${row}: ${message}`),
      ...(more > 0 ? [`… and ${more} more.`] : []),
    ];
  }
}

// These write the rejected rows as a CSV file that the user can fix and import again. That import ignores the two extra
// columns at the front.
export const rejectedHeader = (header: readonly string[]): string =>
  `\uFEFF${toCsv([["rejected row", "rejected because", ...header]])}`;
export const rejectedRows = (rejected: readonly Rejection[]): string =>
  toCsv(rejected.map(({ row, message, record }) => [row, message, ...record]));

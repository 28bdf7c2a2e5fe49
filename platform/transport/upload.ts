// The response of `POST /files/KIND`, which has one JSON object on each line.

export const PREVIEW_ROWS = 20;
export const REJECTED_ROWS_RETURNED = 50_000;

interface Columns {
  /** The fields that this kind of record has. */
  fields: string[];
  /** The column headers of the file. */
  header: string[];
}

export interface ImportResult extends Columns {
  type: "result";
  /** For each field, the column header that it was found under. */
  columns: Partial<Record<string, string>>;
  /** False after a dry run, and when rejected rows kept the whole file out. */
  stored: boolean;
  /** The number of rows that were not rejected. */
  good: number;
  created: number;
  updated: number;
  unchanged: number;
  /** In a dry run, the first good rows as they were read. */
  sample: object[];
  notices: string[];
  rejectedCount: number;
  rejected: { row: number; code: string; message: string }[];
  rejectedCsv: string;
}

export interface ImportFailure extends Partial<Columns> {
  type: "error";
  message: string;
}

interface ImportProgress {
  type: "progress";
  rows: number;
  /** How much of the file has been read, from 0 to 1. */
  share: number;
}

export type ImportResponseLine = ImportProgress | ImportResult | ImportFailure;

// The response of `POST /files/KIND`, which has one JSON object on each line.

export const PREVIEW_ROWS = 20;
export const REJECTED_ROWS_RETURNED = 50_000;

interface Columns {
  fields: string[];
  header: string[];
}

export interface ImportResult extends Columns {
  type: "result";
  /** For each field, the column header that it was found under. */
  columns: Partial<Record<string, string>>;
  stored: boolean;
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

export type ImportAnswer = { type: "progress"; rows: number; share: number } | ImportResult | ImportFailure;

export const MAX_IMPORT_BATCH = 1000;

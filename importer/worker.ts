// Reads one uploaded file in a worker thread, so that the server can keep answering scans. Each message that the worker
// posts becomes one line of the HTTP response.
import { parentPort, workerData } from "node:worker_threads";
import { type Endpoint, RefusedError } from "../client/index.ts";
import { OperatorError } from "../platform/errors/operator-error.ts";
import { type ImportResponseLine, PREVIEW_ROWS, REJECTED_ROWS_RETURNED } from "../platform/transport/upload.ts";
import { UnknownColumns } from "./files/header.ts";
import { openFile, type ReadOptions, type Rejection } from "./files/read.ts";
import { KINDS } from "./kinds/index.ts";
import { Rejections, rejectedCsvHeader, rejectedCsvRows } from "./rejections.ts";
import { retailerCurrency, runImport } from "./run.ts";

export interface ImportJob {
  kind: string;
  path: string;
  endpoint: Endpoint;
  options: ReadOptions;
  dryRun: boolean;
  keepGood: boolean;
}

const post = (line: ImportResponseLine): void => parentPort?.postMessage(line);
const { kind: name, path, endpoint, options, dryRun, keepGood } = workerData as ImportJob;
const kind = KINDS.get(name);
if (!kind) throw new Error(`There is no kind ${name}.`);
const fields = Object.keys(kind.headers);

try {
  const file = await openFile(path, kind, { ...options, assumedCurrency: await retailerCurrency(endpoint) });
  const rejections = new Rejections(PREVIEW_ROWS);
  let rejectedCsv = rejectedCsvHeader(file.header);
  function onRejected(rejected: Rejection[]): void {
    rejectedCsv += rejectedCsvRows(rejected.slice(0, Math.max(REJECTED_ROWS_RETURNED - rejections.count, 0)));
    rejections.add(rejected);
  }
  const onProgress = (rows: number, share: number): void => post({ type: "progress", rows, share });

  const sample: object[] = [];
  let good = 0;
  if (dryRun) {
    for await (const { rows, rejected, progress } of file.batches) {
      sample.push(
        ...rows.slice(0, PREVIEW_ROWS - sample.length).map(({ row, value }) => ({ row, ...(value as object) })),
      );
      good += rows.length;
      onRejected(rejected);
      onProgress(good + rejections.count, progress);
    }
  }
  const outcome = dryRun
    ? { stored: false, good, created: 0, updated: 0, unchanged: 0 }
    : await runImport(endpoint, kind, file, { keepGood, onRejected, onProgress });
  const { header, columns } = file;
  post({
    type: "result",
    ...outcome,
    fields,
    header,
    columns,
    sample,
    notices: file.notices(),
    rejectedCount: rejections.count,
    rejected: rejections.shown,
    rejectedCsv,
  });
} catch (error) {
  if (!(error instanceof OperatorError || error instanceof RefusedError)) throw error;
  post({ type: "error", message: error.message, fields, header: error instanceof UnknownColumns ? error.header : [] });
}

import { type ReactNode, useState } from "react";
import type { Money } from "../../domain/money/money.ts";
import type { ImportFailure, ImportResponseLine, ImportResult } from "../../platform/transport/upload.ts";
import { useConnection } from "../api/connected.tsx";
import { RefusalError, useTask } from "../api/use-action.ts";
import { ActionButton } from "../ui/action-button.tsx";
import { download } from "../ui/download.ts";
import { Checkbox, Field, FormValues, type Option, SelectField } from "../ui/form.tsx";
import { formatEnum, formatMoney, plural } from "../ui/format.ts";
import { Badge, ErrorNotice } from "../ui/states.tsx";
import { Table } from "../ui/table.tsx";

const NO_COLUMN = "(no column)";

/**
 * The import form: choose a file, check the preview, correct the detected columns, and import. Each preview is a dry
 * run that sends the file again, so the server keeps nothing between steps.
 */
export function ImportFile({ kind, imported }: { kind: string; imported?(): unknown }): ReactNode {
  const { fetch } = useConnection();
  const [form, setForm] = useState<HTMLFormElement | null>(null);
  const [answer, setAnswer] = useState<ImportResult | ImportFailure>();
  const [progress, setProgress] = useState(0);
  const task = useTask();

  async function send(action: "dryRun" | "keepGood" | "all"): Promise<void> {
    const values = form && new FormValues(form);
    const body = values?.file("file");
    if (!values || !body) return setAnswer(undefined);
    const query = new URLSearchParams(action === "all" ? {} : { [action]: "" });
    for (const name of ["currency", "decimal", "dateOrder", "timeZone", "allowNoBarcode", "releasedTo"])
      if (values.optional(name)) query.set(name, values.text(name).trim());
    for (const field of answer?.fields ?? [])
      if (values.text(`map.${field}`))
        query.append("map", `${field}=${values.text(`map.${field}`).replace(NO_COLUMN, "")}`);
    setProgress(0);
    for await (const line of readJsonLines(await fetch(`/files/${kind}?${query}`, { method: "POST", body }))) {
      if (line.type === "progress") setProgress(line.share);
      else {
        if (line.type === "result" && line.stored) imported?.();
        return setAnswer(line);
      }
    }
    throw new RefusalError({ message: "The connection was lost. Import the file again: nothing is stored twice." });
  }

  const result = answer?.type === "result" ? answer : undefined;
  return (
    <form ref={setForm} className="stack" onSubmit={(event) => event.preventDefault()}>
      <fieldset className="card stack" disabled={task.busy}>
        <Field
          name="file"
          label="File"
          type="file"
          hint="CSV, TSV, xlsx or JSON Lines, gzipped or not. You will see a preview before anything is saved."
          onChange={() => void task.run(() => send("dryRun"))}
        />
        {answer && (
          <details open={!result || result.good === 0}>
            <summary>Columns and formats</summary>
            <div className="stack">
              <div className="columns">
                {answer.fields?.map((field) => (
                  <SelectField
                    key={field}
                    name={`map.${field}`}
                    label={formatEnum(field.toUpperCase())}
                    options={[
                      ["", `Automatic${result?.columns[field] ? `: ${result.columns[field]}` : ""}`],
                      [NO_COLUMN, "No column"],
                      ...[...new Set(answer.header)].filter(Boolean).map((name): Option => [name, name]),
                    ]}
                  />
                ))}
              </div>
              <div className="columns">
                <SelectField
                  name="decimal"
                  label="Decimal separator"
                  options={[
                    ["", "Detect automatically"],
                    ["point", "Point: 1.50"],
                    ["comma", "Comma: 1,50"],
                  ]}
                />
                <SelectField
                  name="dateOrder"
                  label="Date order"
                  options={[
                    ["", "Detect automatically"],
                    ["dmy", "Day first"],
                    ["mdy", "Month first"],
                  ]}
                />
                <Field name="currency" label="Default currency" />
                <Field name="timeZone" label="Default time zone" placeholder="UTC" />
              </div>
              {kind === "people" && (
                <Checkbox
                  name="releasedTo"
                  value="chain"
                  label="Everyone in this file has agreed to share their details with this retailer"
                />
              )}
              {kind === "products" && (
                <Checkbox name="allowNoBarcode" value="true" label="Keep products that have only a SKU" />
              )}
              <div className="row">
                <button type="button" className="button" onClick={() => void task.run(() => send("dryRun"))}>
                  Update the preview
                </button>
              </div>
            </div>
          </details>
        )}
      </fieldset>
      {task.busy && <progress aria-label="Progress" value={progress > 0 && progress < 1 ? progress : undefined} />}
      <ErrorNotice error={task.error ?? (answer?.type === "error" && answer.message)} />
      {result && !task.busy && (
        <Result {...result} kind={kind} store={(keepGood) => task.run(() => send(keepGood ? "keepGood" : "all"))} />
      )}
    </form>
  );
}

function Result({
  kind,
  stored,
  good,
  created,
  updated,
  unchanged,
  notices,
  sample,
  rejected,
  rejectedCount,
  rejectedCsv,
  store,
}: ImportResult & { kind: string; store(keepGood: boolean): Promise<void> }): ReactNode {
  const rows = sample as Record<string, unknown>[];
  return (
    <>
      <div className="row" role="status">
        {stored ? (
          <Badge tone="good">
            Imported: {created} new, {updated} changed, {unchanged} unchanged
          </Badge>
        ) : (
          <Badge>{plural(good, "valid row")}, not imported yet</Badge>
        )}
        {rejectedCount > 0 && <Badge tone="warn">{rejectedCount} rejected</Badge>}
      </div>
      {notices.map((notice) => (
        <p key={notice} className="small muted">
          {notice}
        </p>
      ))}
      <div className="row">
        {!stored && good > 0 && (
          <ActionButton variant="primary" run={() => store(rejectedCount > 0)}>
            {rejectedCount > 0 ? "Import only the valid rows" : "Import"}
          </ActionButton>
        )}
        {rejectedCount > 0 && (
          <ActionButton run={async () => download(`rejected-${kind}.csv`, "text/csv", rejectedCsv)}>
            Download the rejected rows
          </ActionButton>
        )}
      </div>
      {rejectedCount > 0 && (
        <Table
          caption="The first rejected rows"
          rows={rejected}
          keyOf={({ row }) => String(row)}
          columns={{ Row: ({ row }) => row, Reason: ({ message }) => message }}
        />
      )}
      {rows.length > 0 && (
        <Table
          caption="Preview of the first rows"
          rows={rows}
          keyOf={({ row }) => String(row)}
          columns={Object.fromEntries(
            rows
              .flatMap(Object.keys)
              .map((key) => [
                formatEnum(key.replace(/[A-Z]/g, "_$&").toUpperCase()),
                (row: Record<string, unknown>) => formatCell(row[key]),
              ]),
          )}
        />
      )}
    </>
  );
}

export function ExportFile({ kind }: { kind: string }): ReactNode {
  const { fetch } = useConnection();
  async function save(): Promise<void> {
    const response = await fetch(`/files/${kind}`);
    if (!response.ok) throw new RefusalError((await response.json()) as ImportFailure);
    download(`${kind}.csv`, "text/csv", await response.blob());
  }
  return <ActionButton run={save}>Export as CSV</ActionButton>;
}

function formatCell(value: unknown): string {
  if (typeof value !== "object" || value === null) return String(value ?? "");
  return "minor" in value ? formatMoney(value as Money) : Object.values(value).join(", ");
}

async function* readJsonLines({ body }: Response): AsyncGenerator<ImportResponseLine> {
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let part = await reader?.read(); part && !part.done; part = await reader?.read()) {
    const lines = (rest + part.value).split("\n");
    rest = lines.pop() ?? "";
    yield* lines.map((line) => JSON.parse(line) as ImportResponseLine);
  }
  if (rest) yield JSON.parse(rest) as ImportResponseLine;
}

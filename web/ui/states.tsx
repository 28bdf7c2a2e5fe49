import { CircleAlert, type LucideIcon, WifiOff } from "lucide-react";
import type { ReactNode } from "react";
import { errorMessageOf } from "../api/use-action.ts";

export function Loading(): ReactNode {
  return (
    <div className="loading" role="status">
      <span className="visually-hidden">Loading</span>
    </div>
  );
}

export function ErrorNotice({ error, children }: { error: unknown; children?: ReactNode }): ReactNode {
  if (!error) return null;
  return (
    <div className="notice problem" role="alert">
      <CircleAlert size={18} />
      <span>{typeof error === "string" ? error : errorMessageOf(error)}</span>
      {children}
    </div>
  );
}

export function Reconnecting({ down }: { down: boolean }): ReactNode {
  return (
    <div role="status" hidden={!down}>
      {down && (
        <p className="notice">
          <WifiOff size={18} /> Reconnecting. You will not miss anything.
        </p>
      )}
    </div>
  );
}

export function Empty({
  icon: Icon,
  title,
  children,
}: {
  icon: LucideIcon;
  title: string;
  children?: ReactNode;
}): ReactNode {
  return (
    <div className="empty">
      <Icon size={32} strokeWidth={1.5} />
      <strong>{title}</strong>
      {children && <p className="muted">{children}</p>}
    </div>
  );
}

export interface Query<Data> {
  data: Data | undefined;
  error?: unknown;
  refetch(): Promise<unknown>;
}

/** Shows a spinner while a query loads, the error with a retry button if it fails, and otherwise its children. */
export function Loaded<Data>({ query, children }: { query: Query<Data>; children(data: Data): ReactNode }): ReactNode {
  if (query.data !== undefined) return children(query.data);
  if (!query.error) return <Loading />;
  return (
    <ErrorNotice error={query.error}>
      <button type="button" className="button small" onClick={() => void query.refetch().catch(() => undefined)}>
        Try again
      </button>
    </ErrorNotice>
  );
}

export type Tone = "good" | "warn" | "accent";

export function Badge({ tone, children }: { tone?: Tone; children: ReactNode }): ReactNode {
  return <span className={`badge ${tone ?? ""}`}>{children}</span>;
}

/** A row of headline figures. */
export function Tiles({ figures }: { figures: Record<string, ReactNode> }): ReactNode {
  return (
    <dl className="columns tiles">
      {Object.entries(figures).map(([name, figure]) => (
        <div key={name} className="card">
          <dt className="small muted">{name}</dt>
          <dd className="figure">{figure}</dd>
        </div>
      ))}
    </dl>
  );
}

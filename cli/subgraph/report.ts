import type {
  ProblemFragment,
  ReviewFragment,
  SubgraphSummaryFragment,
  VersionFragment,
} from "../../generated/operations/tools.ts";
import { print, withoutControls } from "../output.ts";

/** What a command found or did, for programs and for people. */
export interface Report {
  data?: object;
  lines?: string[];
  /** Anything here makes the command exit with 1. */
  problems?: { code: string; message: string }[];
}

export function refused(userErrors: ProblemFragment[]): Report {
  return {
    problems: userErrors.flatMap(({ code, message }) => message.split("\n").map((line) => ({ code, message: line }))),
  };
}

/** Names, notes and problems can quote an outside server, so no control character of theirs is printed. */
export async function printReport({ data, lines = [], problems = [] }: Report, json = false): Promise<void> {
  if (problems.length > 0) process.exitCode = 1;
  if (json) return print(`${withoutControls(JSON.stringify({ problems, ...data }, null, 2))}\n`);

  const asText = (each: string[]): string => withoutControls(each.map((line) => line.replaceAll("\n", " ")).join("\n"));
  if (lines.length > 0) await print(`${asText(lines)}\n`);
  const [first] = problems;
  if (first)
    console.error(asText([`aislewise: Refused (${first.code}):`, ...problems.map(({ message }) => `  - ${message}`)]));
}

function section(heading: string, lines: string[]): string[] {
  return lines.length > 0 ? [`${heading}:`, ...lines.map((line) => `  ${line}`), ""] : [];
}

/** Pads the cells, so that they line up. */
function columns(rows: string[][]): string[] {
  const widths = (rows[0] ?? []).map((_, at) => Math.max(...rows.map((row) => row[at]?.length ?? 0)));
  return rows.map((row) =>
    row
      .map((cell, at) => cell.padEnd(widths[at] ?? 0))
      .join("  ")
      .trimEnd(),
  );
}

export function describeChanges({ changes }: ReviewFragment): string[] {
  return section(
    "Changes",
    changes.map(({ description, breaking }) => `- ${breaking ? "BREAKING: " : ""}${description}`),
  );
}

const SOURCES = { LIVE: "called live", COPY: "copied", PARENT: "with its parent" };

export function describeReview(review: ReviewFragment): string[] {
  const notes = review.notes.map((note) => `- ${note}`);
  const fields = review.fields.map(({ signature, type, rule, source }) => [
    `${signature}: ${type}`,
    SOURCES[source],
    rule ?? "no access rule",
  ]);
  return [...section("Notes", notes), ...describeChanges(review), ...section("Fields", columns(fields))];
}

const STATES = {
  PENDING: "waits for approval",
  LIVE: "is live",
  RETIRED: "is retired",
  REJECTED: "is rejected",
  WITHDRAWN: "is withdrawn",
};

export function describeState({ number, name, state }: VersionFragment): string {
  return `Version ${number} of ${name} ${STATES[state]}.`;
}

export function describeVersions(versions: VersionFragment[]): string[] {
  const rows = versions.map(({ number, state, publishedAt, url, reason }) => [
    String(number),
    state.toLowerCase(),
    publishedAt,
    url,
    reason ?? "",
  ]);
  return section("Versions", columns(rows));
}

export function describeSubgraphs(subgraphs: SubgraphSummaryFragment[]): string[] {
  if (subgraphs.length === 0) return ["There are no outside subgraphs."];
  return columns([
    ["NAME", "OWNER", "LIVE", "WAITING", "COPIED", "PROBLEM"],
    ...subgraphs.map(({ name, organization, live, pending, copiedAt, copiedProducts, problem }) => [
      name,
      organization.name,
      String(live?.number ?? "-"),
      String(pending?.number ?? "-"),
      String(copiedAt ? copiedProducts : "-"),
      problem ?? "-",
    ]),
  ]);
}

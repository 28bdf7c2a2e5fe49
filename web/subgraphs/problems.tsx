import { type ReactNode, useState } from "react";
import { RefusalError } from "../api/use-action.ts";

interface SchemaProblems {
  lines: string[];
  /** Runs `work`. If a schema is refused, this keeps its problems. Any other error is thrown. */
  during(work: () => Promise<unknown>): Promise<void>;
}

/** A refused schema has many problems, so a form shows them as a list and not as its one error message. */
export function useSchemaProblems(): SchemaProblems {
  const [lines, setLines] = useState<string[]>([]);
  return {
    lines,
    async during(work) {
      setLines([]);
      try {
        await work();
      } catch (error) {
        if (!(error instanceof RefusalError && error.code === "SCHEMA_REFUSED")) throw error;
        setLines(error.message.split("\n"));
      }
    },
  };
}

export function ProblemList({ lines }: { lines: string[] }): ReactNode {
  if (lines.length === 0) return null;
  return (
    <div className="notice problem schema-problems" role="alert">
      <strong>The schema is refused. Nothing has changed.</strong>
      <ul className="bullets">
        {[...new Set(lines)].map((line) => (
          <li key={line}>{line}</li>
        ))}
      </ul>
    </div>
  );
}

import type { ReactNode } from "react";
import type { SubgraphDifferenceFragment } from "../../generated/operations/web.ts";
import { Badge } from "../ui/states.tsx";

/** Lists the breaking changes first. */
export function Changes({ changes }: Pick<SubgraphDifferenceFragment, "changes">): ReactNode {
  if (changes.length === 0) return <p className="muted">The schema is the same as that of the live version.</p>;
  const breaking = changes.filter((change) => change.breaking);
  return (
    <>
      {breaking.length > 0 && <p className="notice">After a breaking change, apps that work now can fail.</p>}
      <ul className="bullets">
        {[...breaking, ...changes.filter((change) => !change.breaking)].map((change) => (
          <li key={change.description}>
            {change.breaking && <Badge tone="warn">Breaking</Badge>} {change.description}
          </li>
        ))}
      </ul>
    </>
  );
}

export function Notes({ notes }: Pick<SubgraphDifferenceFragment, "notes">): ReactNode {
  return (
    <>
      <p className="muted">The API differs from the server's own schema in these ways.</p>
      <ul className="bullets">
        {notes.map((note) => (
          <li key={note}>{note}</li>
        ))}
      </ul>
    </>
  );
}

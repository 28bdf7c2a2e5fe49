import { X } from "lucide-react";
import type { ReactNode } from "react";
import { Action } from "./action-button.tsx";

export interface Sentence {
  id: string;
  label: string;
}

export function Sentences({
  sentences,
  none,
  remove,
}: {
  sentences: readonly Sentence[];
  none: string;
  remove(id: string): Promise<unknown>;
}): ReactNode {
  if (sentences.length === 0) return <p className="small muted">{none}</p>;
  return (
    <ul className="lines">
      {sentences.map(({ id, label }) => (
        <li key={id} className="spread">
          <span>{label}</span>
          <Action look="quiet small" label={`Remove: ${label}`} run={() => remove(id)}>
            <X size={16} />
          </Action>
        </li>
      ))}
    </ul>
  );
}

import { X } from "lucide-react";
import type { ReactNode } from "react";
import { ActionButton } from "./action-button.tsx";

export interface RemovableItem {
  id: string;
  label: string;
}

export function RemovableList({
  items,
  emptyText,
  remove,
}: {
  items: readonly RemovableItem[];
  emptyText: string;
  remove(id: string): Promise<unknown>;
}): ReactNode {
  if (items.length === 0) return <p className="small muted">{emptyText}</p>;
  return (
    <ul className="lines">
      {items.map(({ id, label }) => (
        <li key={id} className="spread">
          <span>{label}</span>
          <ActionButton variant="quiet small" label={`Remove: ${label}`} run={() => remove(id)}>
            <X size={16} />
          </ActionButton>
        </li>
      ))}
    </ul>
  );
}

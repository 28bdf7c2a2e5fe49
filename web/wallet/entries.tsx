import type { ReactNode } from "react";
import { WalletEntryRemoveDocument } from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { type RemovableItem, RemovableList } from "../ui/removable-list.tsx";

export function Entries({
  entries,
  emptyText,
  changed,
}: {
  entries: readonly RemovableItem[];
  emptyText: string;
  changed(): Promise<unknown>;
}): ReactNode {
  const remove = useAction(WalletEntryRemoveDocument);
  return (
    <RemovableList
      items={entries}
      emptyText={emptyText}
      remove={(entryId) => remove({ input: { entryId } }).then(changed)}
    />
  );
}

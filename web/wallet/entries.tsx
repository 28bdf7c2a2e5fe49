import type { ReactNode } from "react";
import { WalletEntryRemoveDocument } from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { type Sentence, Sentences } from "../ui/removable-list.tsx";

export function Entries({
  entries,
  none,
  changed,
}: {
  entries: readonly Sentence[];
  none: string;
  changed(): Promise<unknown>;
}): ReactNode {
  const remove = useAction(WalletEntryRemoveDocument);
  return (
    <Sentences sentences={entries} none={none} remove={(entryId) => remove({ input: { entryId } }).then(changed)} />
  );
}

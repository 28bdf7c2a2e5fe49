import type { ComponentProps, ReactNode } from "react";
import { StoresDocument, type StoresQuery } from "../../generated/operations/web.ts";
import { useList } from "../api/use-list.ts";
import { type Option, SelectField } from "./form.tsx";

export type StoreSummary = StoresQuery["list"]["nodes"][number];

export function useStores(): StoreSummary[] {
  return useList(StoresDocument, {}, { allPages: true }).data ?? [];
}

/** With `noStoreLabel`, the list begins with an option that selects no store. */
export function StoreSelect({
  noStoreLabel,
  label = "Store",
  ...select
}: { noStoreLabel?: string; label?: string } & ComponentProps<"select">): ReactNode {
  const options = useStores().map(({ id, name }): Option => [id, name]);
  return (
    <SelectField
      {...select}
      name="storeId"
      label={label}
      options={noStoreLabel ? [["", noStoreLabel], ...options] : options}
      required={!noStoreLabel}
    />
  );
}

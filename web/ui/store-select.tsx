import type { ComponentProps, ReactNode } from "react";
import { StoresDocument, type StoresQuery } from "../../generated/operations/web.ts";
import { useList } from "../api/use-list.ts";
import { Choice, type Option } from "./form.tsx";

export type StoreSummary = StoresQuery["list"]["nodes"][number];

export function useStores(): StoreSummary[] {
  return useList(StoresDocument, {}, { whole: true }).data ?? [];
}

/** `none` is the text of a first option that names no store. */
export function StoreChoice({
  none,
  label = "Store",
  ...select
}: { none?: string; label?: string } & ComponentProps<"select">): ReactNode {
  const options = useStores().map(({ id, name }): Option => [id, name]);
  return (
    <Choice
      {...select}
      name="storeId"
      label={label}
      options={none ? [["", none], ...options] : options}
      required={!none}
    />
  );
}

import type { ReactNode } from "react";
import { CategoriesDocument } from "../../generated/operations/web.ts";
import { useList } from "../api/use-list.ts";
import { CheckboxGroup } from "./form.tsx";
import { categoryPath } from "./labels.ts";
import { Loaded } from "./states.tsx";

/** A checkbox for each category of the catalogue. */
export function CategoryCheckboxes(props: {
  name: string;
  label: string;
  hint?: string;
  ticked?: readonly string[];
}): ReactNode {
  return (
    <Loaded query={useList(CategoriesDocument, {}, { allPages: true })}>
      {(categories) => (
        <CheckboxGroup
          {...props}
          options={categories.map(({ handle }) => [handle, categoryPath(handle, categories)])}
        />
      )}
    </Loaded>
  );
}

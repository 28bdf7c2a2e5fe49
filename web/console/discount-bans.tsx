import type { ReactNode } from "react";
import {
  CategoriesDocument,
  DiscountBanAddDocument,
  DiscountBanRemoveDocument,
  DiscountBansDocument,
} from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { useList } from "../api/use-list.ts";
import { ProductPicker } from "../campaigns/product-picker.tsx";
import { ActionButton } from "../ui/action-button.tsx";
import { Field, Form, type Option, SelectField } from "../ui/form.tsx";
import { printedCode } from "../ui/format.ts";
import { categoryPath } from "../ui/labels.ts";
import { ListTable } from "../ui/table.tsx";

const LIST_OF = { CATEGORY: "categories", PRODUCT: "products", SKU: "skus" } as const;

export function DiscountBans(): ReactNode {
  const bans = useList(DiscountBansDocument, {});
  const categories = useList(CategoriesDocument, {}, { allPages: true }).data ?? [];
  const add = useAction(DiscountBanAddDocument);
  const remove = useAction(DiscountBanRemoveDocument);
  return (
    <>
      <p className="muted">
        No offer applies to these products, and they do not count towards a minimum spend. This includes offers that
        shoppers have already saved.
      </p>
      <ListTable
        caption="Products and categories that are never discounted"
        list={bans}
        keyOf={({ kind, key }) => kind + key}
        empty={<p className="muted">Nothing is marked yet.</p>}
        columns={{
          Name: ({ kind, key, name }) => <strong>{kind === "CATEGORY" ? categoryPath(key, categories) : name}</strong>,
          Type: ({ kind, key }) =>
            ({ CATEGORY: "Category", PRODUCT: `Product, barcode ${printedCode(key)}`, SKU: `Product, SKU ${key}` })[
              kind
            ],
          Actions: ({ kind, key, name }) => (
            <ActionButton
              variant="small"
              label={`Allow discounts on ${name}`}
              run={() => remove({ input: { [LIST_OF[kind]]: [key] } }).then(bans.refetch)}
            >
              Allow discounts
            </ActionButton>
          ),
        }}
      />
      <Form
        clearsOnSuccess
        submit="Mark as never discounted"
        onSubmit={(values) => {
          const input = {
            categories: [values.optional("category") ?? []].flat(),
            products: values.list("products"),
            skus: values.list("skus"),
          };
          return add({ input }).then(bans.refetch);
        }}
      >
        <SelectField
          name="category"
          label="Category (including subcategories)"
          options={[
            ["", "None"],
            ...categories.map(({ handle }): Option => [handle, categoryPath(handle, categories)]),
          ]}
        />
        <ProductPicker name="products" label="Products" />
        <Field
          name="skus"
          label="SKUs"
          hint="For products without a barcode. Separate SKUs with commas."
          autoComplete="off"
        />
      </Form>
    </>
  );
}

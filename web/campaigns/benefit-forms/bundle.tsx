import { MoneyField } from "../number-fields.tsx";
import { ProductPicker } from "../product-picker.tsx";
import type { BenefitForm } from "./benefit-form.ts";

export const bundle: BenefitForm<"bundle"> = {
  label: "Bundle",
  Fields: ({ benefit }) => (
    <MoneyField name="bundle.price" label="Bundle price" value={benefit?.bundle?.price} required />
  ),
  WideFields: ({ benefit }) => (
    <ProductPicker name="bundle.products" label="Products in the bundle" chosen={benefit?.bundle?.products} />
  ),
  read(values, currency) {
    const price = values.money("bundle.price", currency);
    return price && { price, products: values.list("bundle.products") };
  },
};

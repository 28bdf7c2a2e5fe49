import { MoneyField } from "../number-fields.tsx";
import type { BenefitForm } from "./benefit-form.ts";

export const fixedPrice: BenefitForm<"fixedPrice"> = {
  label: "Fixed price",
  Fields: ({ benefit }) => <MoneyField name="fixedPrice" label="Price" value={benefit?.fixedPrice} required />,
  read: (values, currency) => values.money("fixedPrice", currency),
};

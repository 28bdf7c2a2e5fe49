import { MoneyField } from "../number-fields.tsx";
import type { BenefitForm } from "./benefit-form.ts";

export const amountOff: BenefitForm<"amountOff"> = {
  label: "Amount off",
  Fields: ({ benefit }) => <MoneyField name="amountOff" label="Amount" value={benefit?.amountOff} required />,
  read: (values, currency) => values.money("amountOff", currency),
};

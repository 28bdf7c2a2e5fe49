import { MoneyField } from "../number-fields.tsx";
import type { BenefitForm } from "./benefit-form.ts";

export const rebate: BenefitForm<"rebate"> = {
  label: "Rebate (credited later)",
  Fields: ({ benefit }) => <MoneyField name="rebate" label="Amount" value={benefit?.rebate} required />,
  read: (values, currency) => values.money("rebate", currency),
};

import { NumberField } from "../number-fields.tsx";
import type { BenefitForm } from "./benefit-form.ts";

export const percentOff: BenefitForm<"percentOff"> = {
  label: "Percentage off",
  Fields: ({ benefit }) => (
    <NumberField name="percentOff" label="Percent" step="0.01" value={benefit?.percentOff} required />
  ),
  read: (values) => values.number("percentOff"),
};

import { Count } from "../number-fields.tsx";
import type { BenefitForm } from "./benefit-form.ts";

export const percentOff: BenefitForm<"percentOff"> = {
  label: "A percentage off",
  Fields: ({ benefit }) => <Count name="percentOff" label="Percent" step="0.01" value={benefit?.percentOff} required />,
  read: (values) => values.number("percentOff"),
};

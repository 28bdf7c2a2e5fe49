import { NumberField } from "../number-fields.tsx";
import type { BenefitForm } from "./benefit-form.ts";

export const multiBuy: BenefitForm<"multiBuy"> = {
  label: "Multi-buy",
  Fields: ({ benefit }) => (
    <>
      <NumberField name="multiBuy.buy" label="Buy" value={benefit?.multiBuy?.buy ?? 2} required />
      <NumberField name="multiBuy.free" label="Get free" value={benefit?.multiBuy?.free ?? 1} required />
    </>
  ),
  read(values) {
    const buy = values.number("multiBuy.buy");
    return buy === null ? null : { buy, free: values.number("multiBuy.free") ?? 1 };
  },
};

import type { ReactNode } from "react";
import type { Money } from "../../domain/money/money.ts";
import { toDecimal } from "../../domain/money/money.ts";
import { Field } from "../ui/form.tsx";

export function MoneyField({
  value,
  ...field
}: {
  name: string;
  label: string;
  hint?: string;
  required?: boolean;
  value?: Money | null;
}): ReactNode {
  return <Field {...field} inputMode="decimal" defaultValue={value ? toDecimal(value) : ""} />;
}

export function NumberField({
  value,
  ...field
}: {
  name: string;
  label: string;
  hint?: string;
  step?: string;
  required?: boolean;
  value?: number | null;
}): ReactNode {
  return <Field {...field} type="number" defaultValue={value ?? ""} />;
}

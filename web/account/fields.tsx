import type { ComponentProps, ReactNode } from "react";
import { Field } from "../ui/form.tsx";

export function NewPasswordField(props: Partial<ComponentProps<typeof Field>>): ReactNode {
  return (
    <Field
      name="password"
      label="Password"
      type="password"
      autoComplete="new-password"
      hint="At least 10 characters."
      required
      {...props}
    />
  );
}

export function EmailField(): ReactNode {
  return <Field name="email" label="E-mail address" type="email" autoComplete="username" required />;
}

import { type ReactNode, useEffect, useRef } from "react";
import { Field } from "./form.tsx";

/**
 * The input field for a barcode scanner, which types a code and presses Enter or Tab. Typing anywhere outside an input
 * moves the focus here.
 */
export function Scanner({ label, onScan }: { label: string; onScan(code: string): void }): ReactNode {
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => {
    function focusOnTyping({ key, target, ctrlKey, metaKey }: KeyboardEvent): void {
      const isInField = target instanceof HTMLInputElement && target.type !== "checkbox";
      if (/^[\w\](^.-]$/.test(key) && !ctrlKey && !metaKey && !isInField) input.current?.focus();
    }
    input.current?.focus();
    addEventListener("keydown", focusOnTyping);
    return () => removeEventListener("keydown", focusOnTyping);
  }, []);
  return (
    <Field
      ref={input}
      name="code"
      label={label}
      autoComplete="off"
      data-takes-scans
      onKeyDown={(event) => {
        // A keyboard scanner types GS1's separator as Ctrl+].
        if (event.ctrlKey && event.key === "]") event.currentTarget.value += "^";
        const code = event.currentTarget.value.trim();
        if (!code || (event.key !== "Enter" && event.key !== "Tab")) return;
        event.preventDefault();
        event.currentTarget.value = "";
        onScan(code);
      }}
    />
  );
}
